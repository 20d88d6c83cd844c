"""The keys under `coupling`."""

from typing import Annotated, Literal

from pydantic import Field

from ...master.needs import SCHEME_NEEDS, STEP_CONTROL_NEEDS, SchemeName, StepControlName
from ..origin import Problem
from .base import Duration, Section, measured

Tolerance = Annotated[float, measured("1", above=0, most=1)]
Backend = Literal["fmi", "native", "pythonfmu", "python"]


class Iteration(Section):
    """The keys under `coupling.iteration`."""

    accelerator: Literal["iqn-ils", "aitken", "none"] = "iqn-ils"
    """of the fixed-point iteration"""
    tolerance: Tolerance = 1e-5
    """on the change of a signal, against its size"""
    max_iterations: int = Field(default=30, strict=True, ge=2, le=1000)
    """then the run fails; under residual or richardson the step is first shortened"""


class StepControl(Section):
    """The keys under `coupling.step_control`."""

    method: StepControlName = "fixed"
    """predicted against computed inputs; one step against two halves; or energy created at the
    interfaces against the peak power (ECCO)"""
    tolerance: Tolerance = 1e-2
    """on that relative error in each step"""
    min_step: Duration | None = None
    """by default a sixteenth of step"""
    max_step: Duration | None = None
    """by default 8 times step"""

    @property
    def varies_the_step(self) -> bool:
        return STEP_CONTROL_NEEDS[self.method].variable_step


class Coupling(Section):
    """How the FMUs are stepped together."""

    scheme: SchemeName = "gauss-seidel"
    """all step from the values at the start; or each sees those before it; or that is repeated
    until it agrees"""
    step: Duration = 1e-3
    """the communication step, or under step control the first; 0.25 ms with hertz or rigid
    contact"""
    extrapolation: int | None = Field(default=None, strict=True, ge=0, le=2)
    """the order of the inputs over a step, 0 to 2; by default 2, or with iterative 1"""
    order: list[str] = Field(default_factory=list)
    """components to step first; by default producers precede consumers, and a loop steps as
    vehicle, wind, catenary, pantographs, components"""
    steps: dict[str, Duration] = Field(default_factory=dict)
    """a step of its own for each component named; an FMU that takes steps of one size has the one
    that it declares"""
    iteration: Iteration = Iteration()
    """for the scheme iterative"""
    step_control: StepControl = StepControl()
    """lets the step vary"""
    backend: Backend = "fmi"
    """fmi runs Pantolink's models as native FMUs where it can, and otherwise under PythonFMU;
    native and pythonfmu demand one of these; python calls the slaves of all PythonFMU FMUs without
    their binary, as happens by itself where that cannot be loaded"""

    @property
    def input_order(self) -> int:
        default = SCHEME_NEEDS[self.scheme].input_order
        return default if self.extrapolation is None else self.extrapolation

    def model_post_init(self, _: object) -> None:
        control, first = self.step_control, f"the first step of {self.step:g} s"
        if control.min_step and control.min_step > self.step:
            raise Problem("step_control.min_step", f"is {control.min_step:g} s, above {first}")
        if control.max_step and control.max_step < self.step:
            raise Problem("step_control.max_step", f"is {control.max_step:g} s, below {first}")
