"""A scenario's checkpoint file, which only that scenario can resume."""

import hashlib
import math
from dataclasses import asdict, replace
from pathlib import Path

from ..errors import InputError
from ..master.checkpoint import (
    Checkpoint,
    StoredSignals,
    read_checkpoint,
    remove_checkpoint,
    write_checkpoint,
)
from ..master.errors import SetupError
from ..master.simulation import Simulation
from ..parts.plan import Plan
from ..parts.vehicle.fmu_data import curving
from ..scenario.files import with_files
from ..scenario.schema.layout import drop_later_keys
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.standard_limits import outside_identity
from .calibration import Calibration
from .inputs import Digests


class CheckpointFile:
    """The file in which a run keeps its checkpoint.

    Its name holds the scenario's identity, so that no run replaces another's checkpoint.
    """

    def __init__(self, plan: Plan, folder: Path, digests: Digests) -> None:
        self._plan, self._digests = plan, digests
        self.path = folder / f"checkpoint-{self._identity()[:12]}.npz"
        self.possible = all(c.model.capabilities.serialise for c in plan.system.components)
        self.every = plan.scenario.checkpoint.every if plan.scenario.checkpoint else math.inf
        self._stored: StoredSignals | None = None

    def begin_pass(self, resumed: Checkpoint | None) -> None:
        """Signals are added only to those of the same pass."""
        self._stored = resumed.stored if resumed else None

    def write(self, simulation: Simulation, calibration: Calibration) -> None:
        notes = {"calibration": asdict(calibration), "curving": _has_curving(self._plan)}
        checkpoint = replace(simulation.checkpoint(), notes=notes)
        self._stored = write_checkpoint(checkpoint, self.path, self._stored)

    def read(self) -> tuple[Checkpoint, Calibration]:
        if not self.path.exists() and any(self.path.parent.glob("checkpoint-*.npz")):
            raise InputError(
                f"--resume: the checkpoint in {self.path.parent} was written for another scenario, "
                "or for other FMUs or tables. Resume with the same --set options, or start afresh"
            )
        try:
            checkpoint = read_checkpoint(self.path)
        except SetupError as error:
            raise InputError(f"--resume: {error}") from None
        return checkpoint, Calibration(**checkpoint.notes["calibration"])

    def predates_curving(self) -> bool:
        """Whether its pantographs did not feel the curves that this plan's do."""
        return _has_curving(self._plan) and not self.read()[0].notes.get("curving")

    def discard(self) -> None:
        remove_checkpoint(self.path)

    def _identity(self) -> str:
        """What the user has set, so that a later release's new keys do not change it."""
        given = self._plan.scenario.model_dump(
            exclude={"name", "checkpoint", "real_time", "output"}, exclude_defaults=True
        )
        for key in outside_identity(self._plan.scenario):
            given.get("limits", {}).pop(key, None)
        drop_later_keys(given)
        # Files count by what they hold, so that a project folder can be moved.
        given = with_files(given, lambda path: self._digests.get(str(path), ""))
        return hashlib.sha256(repr(given).encode()).hexdigest()


def _has_curving(plan: Plan) -> bool:
    return isinstance(plan.scenario, RailwayScenario) and curving(plan.scenario) is not None
