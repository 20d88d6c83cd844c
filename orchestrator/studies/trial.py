"""One trial as it travels: a resolved scenario on the way out, and its figures on the way back."""

import hashlib
import json
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from ..machine.cache import cache_folder, cached
from ..scenario.files import contents, digest, with_files
from ..scenario.schema.scenario import Scenario
from ..scenario.standard_limits import outside_identity

Files = dict[str, bytes]
COMPLETED, FAILED, CRASHED = "completed", "failed", "crashed"
# As Python, NumPy, numba, C++, the loader, POSIX and Windows put it. An FMU passes on text alone.
_SHORTAGE = re.compile(
    r"MemoryError|out of memory|(unable to|cannot) allocate|allocation fail|bad_alloc"
    r"|failed to map segment|can't start new thread|resource temporarily unavailable"
    r"|no space left|disk quota|file too large|too many open files|no usable temporary"
    r"|not enough (space|memory|storage)|paging file|the cache .* cannot be written|ended: killed",
    re.IGNORECASE,
)


def is_shortage(cause: str) -> bool:
    """Whether the machine lacked memory or disk space, which says nothing of the trial."""
    return bool(_SHORTAGE.search(cause))


@dataclass(frozen=True)
class Job:
    """`inputs` are the study's changes. In `scenario`, a file is its digest and its name."""

    number: int
    inputs: dict[str, Any]
    scenario: str
    files: tuple[str, ...] = ()
    identified_by: str = ""

    @property
    def identity(self) -> str:
        return hashlib.sha256((self.identified_by or self.scenario).encode()).hexdigest()


@dataclass(frozen=True)
class Trial:
    """`values` are the summary's figures under flat names, such as `front.std`.

    `checks` are the binding limits. `edits` of the limits are None if an earlier release judged it.
    """

    number: int
    inputs: dict[str, Any]
    status: str
    cause: str = ""
    values: dict[str, Any] = field(default_factory=dict)
    checks: dict[str, bool] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    runs: int = 0
    guidance: dict[str, bool] = field(default_factory=dict)
    edits: list[str] | None = None

    @property
    def is_earlier(self) -> bool:
        return bool(self.checks) and self.edits is None

    @property
    def rules(self) -> dict[str, bool]:
        """Its `checks`, with the minimum force where an earlier release left that out."""
        least = {name[:-4]: x for name, x in self.values.items() if name.endswith(".min")}
        added = {f"{name}: minimum force": x is not None and x > 0 for name, x in least.items()}
        return self.checks | added if self.is_earlier else self.checks

    @property
    def passed(self) -> bool | None:
        """None without a verdict."""
        return self.values.get("passed") and all(self.rules.values())

    @property
    def deserves_another_try(self) -> bool:
        """A crash counts, since that is how most libraries meet a lack of memory."""
        return self.status == CRASHED or is_shortage(self.cause)


class Packer:
    """Reads each file once, so that every trial of a study sees the same."""

    def __init__(self) -> None:
        self.files: dict[str, Files] = {}
        self._digests: dict[Path, str] = {}

    def job(self, number: int, inputs: dict[str, Any], scenario: Scenario) -> Job:
        used: list[str] = []

        def pack(path: Path) -> str:
            if path not in self._digests:
                files = contents(path)
                self._digests[path] = digest(files)
                self.files[self._digests[path]] = files
            used.append(self._digests[path])
            return f"{used[-1]}/{path.name}"

        data = with_files(scenario.given_data(), pack)
        whole = json.dumps(data)
        for key in outside_identity(scenario):
            data.get("limits", {}).pop(key, None)
        return Job(number, inputs, whole, tuple(used), json.dumps(data))


def unpack(files: Mapping[str, Files]) -> None:
    """Into this machine's cache."""
    for name, packed in files.items():
        cached(f"files/{name}", partial(_write, packed))


def _write(files: Files, folder: Path) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def run_trial(scenario: str, on_warnings: Callable[[list[str]], None]) -> dict[str, Any]:
    """The fields of a Trial that a run decides. `on_warnings` hears of those before the run."""
    from ..errors import CommandError
    from ..machine.compiling import watch_compiling
    from ..parts.plan import make_plan
    from ..results.stored_verdict import check_name, edit_names
    from ..results.summary import summarise
    from ..running.passes import execute
    from ..scenario.loading import validated
    from ..scenario.origin import Origin

    watch_compiling()
    folder = cache_folder() / "files"
    try:
        data = with_files(json.loads(scenario), lambda path: str(folder / path))
        plan = make_plan(validated(data, Origin(""), folder, []))
        on_warnings(plan.warnings)
        plan, outcome, timing = execute(plan)
        summary = summarise(plan, outcome, timing)
    except CommandError as error:
        cause = error.message.replace(str(folder), "")
        return {"status": FAILED, "cause": cause, "warnings": list(error.warnings)}
    if outcome.stop:
        failure = {"status": FAILED, "cause": outcome.stop.message}
        return failure | {"warnings": summary["warnings"], "runs": timing["runs"]}
    verdict = summary.get("verdict", {"checks": [], "edits": {}, "reason": ""})
    met = {
        standing: {
            check_name(x): x["passed"] for x in verdict["checks"] if x["standing"] == standing
        }
        for standing in ("rule", "guidance")
    }
    values = dict(_figures(summary))
    if "pantographs" not in summary:
        for name, signal in list(outcome.signals.items())[1:]:
            statistics = {"last": signal[-1], "min": signal.min(), "max": signal.max()}
            values |= {f"{name}.{kind}": float(x) for kind, x in statistics.items()}
    return {
        "status": COMPLETED,
        "values": values,
        "checks": met["rule"],
        "guidance": met["guidance"],
        "edits": edit_names(verdict),
        "warnings": summary["warnings"]
        + [f"no verdict: {verdict['reason']}"] * bool(verdict["reason"]),
        "runs": timing["runs"],
    }


def _figures(summary: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    if "verdict" in summary:
        yield "passed", summary["verdict"]["passed"]
    parts = summary.get("pantographs", {}) | {
        n: summary.get(n, {}) for n in ("catenary", "vehicle")
    }
    for name, figures in parts.items():
        for key, value in figures.items():
            if not isinstance(value, dict | list):
                yield f"{name}.{key}", value
        if "mean" in figures:
            mean = figures["mean"]
            yield f"{name}.std_ratio", figures["std"] / mean if mean and mean > 0 else None
    if vehicle := summary.get("vehicle"):
        yield "vehicle.max_y_over_q", vehicle["max_y_over_q"]["value"]
        yield "vehicle.comfort", max(place["index"] for place in vehicle["comfort"])
