"""The keys under `coupling`."""

from typing import Annotated, Literal

from pydantic import Field

from ..origin import Problem
from .base import Duration, Section, measured

Tolerance = Annotated[float, measured("1", above=0, most=1)]


class Iteration(Section):
    accelerator: Literal["iqn-ils", "aitken", "none"] = "iqn-ils"
    tolerance: Tolerance = 1e-5
    max_iterations: int = Field(default=30, strict=True, ge=2, le=1000)


class StepControl(Section):
    method: Literal["fixed", "residual", "richardson", "energy"] = "fixed"
    tolerance: Tolerance = 1e-2
    min_step: Duration | None = None
    max_step: Duration | None = None


class Coupling(Section):
    scheme: Literal["jacobi", "gauss-seidel", "iterative"] = "gauss-seidel"
    step: Duration = 1e-3
    extrapolation: int | None = Field(default=None, strict=True, ge=0, le=2)
    order: list[str] = Field(default_factory=list)
    steps: dict[str, Duration] = Field(default_factory=dict)
    iteration: Iteration = Iteration()
    step_control: StepControl = StepControl()
    backend: Literal["fmi", "python"] = "fmi"

    @property
    def input_order(self) -> int:
        """Iteration is for stiff coupling, on which interpolation of order 2 can be unstable."""
        default = 1 if self.scheme == "iterative" else 2
        return default if self.extrapolation is None else self.extrapolation

    def model_post_init(self, _: object) -> None:
        control, first = self.step_control, f"the first step of {self.step:g} s"
        if control.min_step and control.min_step > self.step:
            raise Problem("step_control.min_step", f"is {control.min_step:g} s, above {first}")
        if control.max_step and control.max_step < self.step:
            raise Problem("step_control.max_step", f"is {control.max_step:g} s, below {first}")
