"""A system of FMUs and connections, as plain data."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .description import Capabilities, Description
from .needs import (
    SCHEME_NEEDS,
    STEP_CONTROL_NEEDS,
    SchemeName,
    SchemeNeeds,
    StepControlName,
    StepControlNeeds,
)
from .units import Unit
from .variables import Value, Variable

Floats = NDArray[np.floating[Any]]


@dataclass(frozen=True)
class Table:
    """A source of signals that are linear between its rows, or held from each.

    `values` has a row per time; `units` names its columns.
    """

    times: Floats
    values: Floats
    units: dict[str, Unit | None]
    hold: bool = False

    @property
    def variables(self) -> dict[str, Variable]:
        variability = "discrete" if self.hold else "continuous"
        return {
            name: Variable(name, column, variability=variability, unit=unit)
            for column, (name, unit) in enumerate(self.units.items())
        }

    @property
    def capabilities(self) -> Capabilities:
        return Capabilities()


@dataclass(frozen=True)
class Component:
    """An FMU or a table in a system, with its settings.

    `starts` are set before initialisation: parameters, and inputs that stay constant.

    With `optional_inputs`, an input that nothing drives keeps its start value.
    With `direct`, a Python slave is called without the FMU's binary.
    """

    name: str
    model: Description | Table
    starts: dict[str, Value] = field(default_factory=dict)
    step: float | None = None
    optional_inputs: bool = False
    isolate: bool = False
    time_limit: float = 60.0
    direct: bool = False
    tolerance: float | None = None

    @property
    def is_compiled(self) -> bool:
        """Whether it is an FMU that neither PythonFMU nor Pantolink has made."""
        model = self.model
        return isinstance(model, Description) and not (
            model.python_module or model.is_from_pantolink
        )

    @property
    def grain(self) -> float | None:
        """Its steps must be whole multiples of this."""
        can = self.model.capabilities
        return can.internal_step if can.variable_step else self.step


@dataclass(frozen=True)
class Port:
    """The signal at a variable: scale * value + offset."""

    component: str
    variable: str
    scale: float = 1.0
    offset: float = 0.0

    def __str__(self) -> str:
        return f"{self.component}.{self.variable}"


@dataclass(frozen=True)
class Connection:
    """A signal that passes from one port to another.

    `source_rates` and `target_rates` are ports for the first and second time derivative.

    `nominal` is the size against which errors count; without it, the signal's peak so far.
    `minimum_order` is for a target whose physics needs the rate, as a damper does.
    A connection that is `start_only` counts in initialisation, and is merely passed on after it.
    """

    source: Port
    target: Port
    source_rates: tuple[Port, ...] = ()
    target_rates: tuple[Port, ...] = ()
    nominal: float | None = None
    minimum_order: int = 0
    maximum_order: int = 2
    start_only: bool = False
    # Where the search for a consistent start begins, if not at the input's start value.
    guess: float | None = None
    # Takes a real source for smooth, although its FMU declares it discrete.
    continuous: bool = False
    # Pairs of a source's value and the target's. Other values pass unchanged.
    mapping: tuple[tuple[Value, Value], ...] = ()


@dataclass(frozen=True)
class Bond:
    """A force and a motion that cross an interface in opposite directions, named by their targets.

    scale * force * velocity is the power into the force's target. Bonds of one name add up.
    """

    interface: str
    force: Port
    motion: Port
    motion_is_velocity: bool
    scale: float = 1.0


@dataclass(frozen=True)
class Event:
    """A value that a variable is given at a time."""

    time: float
    component: str
    variable: str
    value: Value


class Signal(NamedTuple):
    """What a recorded column means: whose quantity it is, and at which mast, wheel or strip."""

    owner: str
    quantity: str
    number: int | None = None

    def __str__(self) -> str:
        """Its name, for users and files."""
        return f"{self.owner}.{self.quantity}" + f"[{self.number}]" * (self.number is not None)


@dataclass(frozen=True)
class Probe:
    """A port that is recorded. Those of one signal add up. An `optional` one may be not finite."""

    signal: Signal
    unit: str
    port: Port
    optional: bool = False


@dataclass(frozen=True)
class System:
    """Components, their connections, and what is recorded of them.

    It runs for `duration` from `start_time`. Events, tables and FMUs count time as that does.
    """

    components: tuple[Component, ...]
    connections: tuple[Connection, ...]
    duration: float
    probes: tuple[Probe, ...] = ()
    bonds: tuple[Bond, ...] = ()
    events: tuple[Event, ...] = ()
    start_time: float = 0.0

    @property
    def columns(self) -> dict[Signal, str]:
        """The unit of each recorded signal."""
        return {probe.signal: probe.unit for probe in self.probes}

    @cached_property
    def _smoothed(self) -> set[str]:
        return {str(link.source) for link in self.connections if link.continuous}

    def is_continuous(self, port: Port) -> bool:
        variable = self.variable(port)
        return variable.is_continuous or (variable.is_real and str(port) in self._smoothed)

    def component(self, name: str) -> Component:
        return next(component for component in self.components if component.name == name)

    def variable(self, port: Port | Event) -> Variable:
        return self.component(port.component).model.variables[port.variable]


@dataclass(frozen=True)
class Iteration:
    """The settings of a scheme that repeats its steps."""

    accelerator: Literal["iqn-ils", "aitken", "none"] = "iqn-ils"
    tolerance: float = 1e-5
    max_iterations: int = 30


@dataclass(frozen=True)
class StepControl:
    """How the size of the steps is chosen.

    Sizes stay between the bounds, on a ladder of the first step times powers of two.
    """

    method: StepControlName = "fixed"
    tolerance: float = 1e-2
    min_step: float | None = None
    max_step: float | None = None

    @property
    def needs(self) -> StepControlNeeds:
        return STEP_CONTROL_NEEDS[self.method]


@dataclass(frozen=True)
class Coupling:
    """How the components are stepped together.

    Components that `order` leaves out follow those that it names.
    """

    step: float
    scheme: SchemeName = "gauss-seidel"
    extrapolation: int = 2
    order: tuple[str, ...] = ()
    iteration: Iteration = Iteration()
    step_control: StepControl = StepControl()

    @property
    def scheme_needs(self) -> SchemeNeeds:
        return SCHEME_NEEDS[self.scheme]
