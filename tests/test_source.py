import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGES = "models", "fmus", "orchestrator"


def is_class_or_kernel(node):
    if isinstance(node, ast.FunctionDef):
        return any(re.match(r"\w*(kernel|routine)", ast.unparse(x)) for x in node.decorator_list)
    return isinstance(node, ast.ClassDef)


def test_every_class_and_kernel_begins_with_a_sentence_that_says_what_it_is():
    """A docstring that opens with a field's name does not."""
    files = [path for package in PACKAGES for path in sorted(ROOT.glob(f"{package}/**/*.py"))]
    lacking = [
        f"{path.relative_to(ROOT)}:{node.lineno} {node.name}"
        for path in files
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if is_class_or_kernel(node) and not re.match(r"[A-Za-z].*\.", ast.get_docstring(node) or "")
    ]
    assert len(files) > 100
    assert not lacking, "\n".join(lacking)
