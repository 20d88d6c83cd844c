"""A pantograph of any kind: its data, and the entry point of its core."""

from dataclasses import dataclass, fields

import numpy as np

from ..multibody.system import LOCKED
from ..numerics.arrays import Floats
from ..numerics.compiled import inner_kernel
from ..numerics.core import ADVANCE, DONE, RETUNED, SETTLE, Blueprint, Core, retune
from ..numerics.linear_algebra import copy, fill
from ..numerics.routines import routine
from . import interface as port
from .articulated import ArticulatedPantograph
from .articulated_dynamics import build_articulated
from .interface import Dynamics, Ports
from .lumped import LumpedPantograph
from .lumped_dynamics import build_lumped
from .scripted import ScriptedPantograph, build_scripted

_PROBING_STEP = 1e-3
_BEARABLE = 1000.0
_MESSAGES = {
    port.NO_REST: "the pantograph has no position of rest",
    port.NO_CONVERGENCE: "the pantograph's step does not converge: use a shorter one",
    port.OUT_OF_REACH: "the pantograph cannot reach the wire: it parts at the joint {0:joint}",
    port.LOCKED: LOCKED.format("{0:joint}"),
    port.NO_TRIM: "with these parameters, the actuator cannot hold the head at the wire's height",
}


@dataclass
class Mounted:
    """A pantograph's dynamics, with what every kind needs around them.

    masses: for each strip, the free mass that a brief push would move as far.
    The `kept` arrays hold what a probe or a search for the equilibrium would overwrite.
    """

    dynamics: Dynamics
    masses: Floats
    kept_values: Floats
    kept_state: Floats
    kept_contact: Floats
    is_fitted: bool = True
    is_probed: bool = False


@dataclass(frozen=True)
class Pantograph:
    """The data of a pantograph, in which exactly one of the three models is given."""

    strips: int
    parts: int
    lumped: LumpedPantograph | None = None
    articulated: ArticulatedPantograph | None = None
    scripted: ScriptedPantograph | None = None

    def blueprint(self, tethered: bool = False) -> Blueprint[Ports, Mounted]:
        """With `tethered`, it settles on the tether even if a spring gives it a height."""
        ports = port.make_ports(self.strips, self.parts)
        if self.lumped:
            built = build_lumped(self.lumped, ports, tethered)
        elif self.articulated:
            built = build_articulated(self.articulated, ports)
        else:
            assert self.scripted is not None
            built = build_scripted(self.scripted, ports)
        values = np.zeros(sum(getattr(ports, group.name).size for group in fields(ports)))
        state, contact = np.zeros(built.state.size), np.zeros_like(ports.contact)
        mounted = Mounted(built.dynamics, np.zeros(self.strips), values, state, contact)
        names = {"joint": built.joints or ["none"]}
        return Blueprint(run, ports, mounted, built.state, built.parameters, _MESSAGES, names)


@inner_kernel
def run(core: Core[Ports, Mounted], action: int, step: float) -> int:
    """The entry point of every pantograph."""
    mounted, code = core.model, retune(core.tuning, core.details)
    if code == RETUNED:
        code, mounted.is_fitted, mounted.is_probed = DONE, False, False
    if code == DONE and not mounted.is_probed:
        code = _prepare(core)
    if code == DONE and action == SETTLE:
        code = _settle(core)
    elif code == DONE and action == ADVANCE:
        code = mounted.dynamics.advance(step, core.details)
        _write_forces(core.ports, step)
    return code


@routine
def _prepare(core: Core[Ports, Mounted]) -> int:
    """Refit the model to its parameters and probe its strips, leaving ports and state unchanged."""
    mounted = core.model
    values = core.values[: len(mounted.kept_values)]
    copy(values, mounted.kept_values)
    copy(core.state, mounted.kept_state)
    code = DONE if mounted.is_fitted else mounted.dynamics.refit(core.details)
    mounted.is_fitted = code == DONE
    for strip in range(len(mounted.masses)):
        give = 0.0
        for push in range(2):
            fill(values, 0.0)
            if code == DONE:
                code = mounted.dynamics.settle(core.details)
            core.ports.contact[strip, port.FORCE_RATE] = push / _PROBING_STEP
            if code == DONE:
                code = mounted.dynamics.advance(_PROBING_STEP, core.details)
            give += (1 - 2 * push) * core.ports.strips[strip, port.STRIP_Z]
        mounted.masses[strip] = _PROBING_STEP**2 / 4 / max(give, 1e-15)
    copy(mounted.kept_values, values)
    copy(mounted.kept_state, core.state)
    mounted.is_probed = code == DONE
    return code


@routine
def _settle(core: Core[Ports, Mounted]) -> int:
    """Rest against the contact forces.

    While the master searches for the equilibrium, a stiff contact may offer meganewtons. The model
    is spared those, and only seems to give way to them.
    """
    mounted, ports = core.model, core.ports
    contact, strips = ports.contact, len(ports.contact)
    bearable = _BEARABLE + 3 * abs(ports.drive[port.UPLIFT])
    for strip in range(strips):
        copy(contact[strip], mounted.kept_contact[strip])
        if ports.start[strip] >= 0.0:
            contact[strip, port.FORCE] = ports.start[strip]
    _write_forces(ports, 0.0)
    for strip in range(strips):
        contact[strip, port.FORCE] = min(contact[strip, port.FORCE], bearable)
        for column in range(port.FORCE_X, port.FORCE_Y + 1):
            contact[strip, column] = min(max(contact[strip, column], -bearable), bearable)
    code = mounted.dynamics.settle(core.details)
    for strip in range(strips):
        give = max(ports.yielding[strip, port.STRIP_FORCE] - bearable, 0.0) / port.TETHER
        ports.strips[strip, port.STRIP_Z] -= give
        ports.head[port.POSITION] -= give / strips
        ports.yielding[strip, port.STRIP_MASS] = mounted.masses[strip]
        copy(mounted.kept_contact[strip], contact[strip])
    return code


@routine
def _write_forces(ports: Ports, time: float) -> None:
    """Give out the contact forces that the motion assumes."""
    ports.total[0] = 0.0
    for strip in range(len(ports.contact)):
        force = ports.yielding[strip, port.STRIP_FORCE] = port.contact_force(ports, strip, time)
        ports.total[0] += force
