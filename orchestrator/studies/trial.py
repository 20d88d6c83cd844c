"""One trial as it travels: a resolved scenario on the way out, and its figures on the way back."""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import partial
from pathlib import Path
from typing import Any

from ..machine.cache import cached
from ..scenario.files import contents, digest, with_files
from ..scenario.schema.layout import drop_later_keys
from ..scenario.schema.scenario import Scenario
from ..scenario.standard_limits import outside_identity

Files = dict[str, bytes]
COMPLETED, FAILED, CRASHED = "completed", "failed", "crashed"
ORDERS = "<orders>"
# The key of an answer that names a temporary file, which is the receiver's to remove.
FILE = "file"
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
class Orders:
    """What a worker is to do besides running a scenario for its figures.

    With `refined_with`, it halves the element length and the step, and takes those uplift forces.
    With `share`, it runs that part of a route with those `uplifts`, into a file.
    """

    keeps_summary: bool = False
    refined_with: dict[str, float] | None = None
    share: dict[str, Any] | None = None
    uplifts: dict[str, float] | None = None
    filmed: bool | None = None


@dataclass(frozen=True)
class Job:
    """A trial on its way to a worker.

    `inputs` are the study's changes. In `scenario`, a file is its digest and its name.
    """

    number: int
    inputs: dict[str, Any]
    scenario: str
    files: tuple[str, ...] = ()
    identified_by: str = ""

    @property
    def identity(self) -> str:
        return hashlib.sha256((self.identified_by or self.scenario).encode()).hexdigest()


@dataclass(frozen=True)
class TrialForce:
    """A pantograph's contact force in one trial. `uplift_force` is None if it has no such port."""

    mean: float
    std: float
    max: float
    min: float
    contact_loss_percent: float
    std_ratio: float | None
    uplift_force: float | None


@dataclass(frozen=True)
class Trial:
    """A trial that has ended, as it is stored.

    `values` are the summary's figures under flat names, such as `front.std`.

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
    summary: dict[str, Any] | None = None

    def force(self, pantograph: str) -> TrialForce | None:
        """None if the trial failed, or the pantograph missed the analysis spans."""
        found: dict[str, Any] = {
            own.name: self.values.get(f"{pantograph}.{own.name}") for own in fields(TrialForce)
        }
        return None if found["mean"] is None else TrialForce(**found)

    @property
    def max_uplift(self) -> float | None:
        return self.values.get("catenary.max_uplift")

    @property
    def slack_at_rest(self) -> int:
        return self.values.get("catenary.slack_at_rest") or 0

    @property
    def lacks_verdict(self) -> bool:
        """Whether a railway run completed, and neither passed nor failed."""
        return self.values.get("passed", False) is None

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
    """Makes the jobs of a study, with the files that they need.

    Reads each file once, so that every trial of a study sees the same.
    """

    def __init__(self) -> None:
        self.files: dict[str, Files] = {}
        self._digests: dict[Path, str] = {}

    def job(
        self, number: int, inputs: dict[str, Any], scenario: Scenario, orders: Orders | None = None
    ) -> Job:
        used: list[str] = []

        def pack(path: Path) -> str:
            if path not in self._digests:
                files = contents(path)
                self._digests[path] = digest(files)
                self.files[self._digests[path]] = files
            used.append(self._digests[path])
            return f"{used[-1]}/{path.name}"

        data = with_files(scenario.given_data(), pack)
        data |= {ORDERS: {k: x for k, x in vars(orders).items() if x is not None}} if orders else {}
        whole = json.dumps(data)
        for key in outside_identity(scenario):
            data.get("limits", {}).pop(key, None)
        drop_later_keys(data)
        return Job(number, inputs, whole, tuple(used), json.dumps(data))


def unpack(files: Mapping[str, Files]) -> None:
    """Into this machine's cache."""
    for name, packed in files.items():
        cached(f"files/{name}", partial(_write, packed))


def _write(files: Files, folder: Path) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
