import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
HELD = (
    "orchestrator/api/**/*.py",
    "orchestrator/cli/*.py",
    "orchestrator/master/**/*.py",
    "orchestrator/parts/[pr]*.py",
    "orchestrator/parts/wiring.py",
    "orchestrator/reports/*.py",
    "orchestrator/results/**/*.py",
    "orchestrator/running/*.py",
    "orchestrator/scenario/schema/coupling.py",
    "orchestrator/scenario/schema/foreign.py",
    "orchestrator/scenario/schema/scenario.py",
    "orchestrator/scenario/ssp/*.py",
    "orchestrator/studies/*.py",
)
NOT_YET = {"orchestrator/results/statics.py", "orchestrator/parts/records.py"}


def test_every_class_begins_with_a_sentence_that_says_what_it_is():
    """A docstring that opens with a field's name does not."""
    files = {path.relative_to(ROOT).as_posix() for pattern in HELD for path in ROOT.glob(pattern)}
    lacking = [
        f"{file}:{node.lineno} {node.name}"
        for file in sorted(files - NOT_YET)
        for node in ast.walk(ast.parse((ROOT / file).read_text("utf-8")))
        if isinstance(node, ast.ClassDef)
        and not re.match(r"[A-Za-z].*\.", ast.get_docstring(node) or "")
    ]
    assert len(files) > 100
    assert lacking == []
