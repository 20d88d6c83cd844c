"""The files that a run reads, which the user may edit while it goes on."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from ..errors import InputError, RunError
from ..master.description import Description
from ..parts.plan import Plan, make_plan
from ..scenario.files import contents, digest, with_files
from ..scenario.loading import Loaded
from ..scenario.schema.scenario import Scenario

Digests = dict[str, str]

_ATTEMPTS = 3


def file_digests(scenario: Scenario) -> Digests:
    """By path, of the files that it names, as they are now."""
    digests = {}

    def note(path: Path) -> str:
        with suppress(OSError):
            digests[str(path)] = digest(contents(path))
        return str(path)

    with_files(scenario.model_dump(mode="json", by_alias=True, exclude_none=True), note)
    return digests


def changed_files(scenario: Scenario, digests: Digests) -> list[str]:
    now = file_digests(scenario)
    return [path for path in digests | now if digests.get(path) != now.get(path)]


def plan_with_digests(loaded: Loaded) -> tuple[Plan, Digests]:
    """The digests are of what the plan was made from: after an edit meanwhile, it is made anew."""
    for _ in range(_ATTEMPTS):
        digests = file_digests(loaded.scenario)
        plan = make_plan(loaded)
        if not (changed := changed_files(loaded.scenario, digests)):
            return plan, digests
    raise InputError(f"{changed[0]} keeps changing: run again once it has been written")


@contextmanager
def with_copied_fmus(plan: Plan) -> Iterator[Plan]:
    """Each pass unpacks the FMUs anew, and must not meet one that has been exported again."""
    parts, copies = dict(plan.parts), dict[Path, Path]()
    with ExitStack() as stack:
        for name, part in plan.parts.items():
            model = part.component.model
            if isinstance(model, Description) and model.path.is_file():
                if model.path not in copies:
                    copies[model.path] = _copy(model.path, stack)
                component = replace(part.component, model=replace(model, path=copies[model.path]))
                parts[name] = replace(part, component=component)
        components = tuple(part.component for part in parts.values())
        yield replace(plan, parts=parts, system=replace(plan.system, components=components))


def _copy(file: Path, stack: ExitStack) -> Path:
    try:
        scratch = tempfile.TemporaryDirectory(prefix="pantolink-", ignore_cleanup_errors=True)
        return shutil.copyfile(file, Path(stack.enter_context(scratch), file.name))
    except OSError as error:
        raise RunError(f"{file} cannot be copied to a temporary folder: {error.strerror}") from None
