"""What each coupling scheme and step control needs, for the checks that precede a run.

This stands apart from their code, so that a scenario can be read without loading the compiler.
"""

from dataclasses import dataclass
from typing import Literal

SchemeName = Literal["jacobi", "gauss-seidel", "iterative"]
StepControlName = Literal["fixed", "residual", "richardson", "energy"]


@dataclass(frozen=True)
class SchemeNeeds:
    """What a coupling scheme asks of the FMUs.

    One that repeats steps needs their `rollback`. `input_order` is the default of `extrapolation`.
    """

    rollback: bool = False
    input_order: int = 2


@dataclass(frozen=True)
class StepControlNeeds:
    """What a step control asks of the FMUs and the system.

    One that may reject a step needs `rollback`, and one that watches energy needs `bonds`.
    """

    variable_step: bool = True
    rollback: bool = False
    bonds: bool = False


SCHEME_NEEDS: dict[SchemeName, SchemeNeeds] = {
    "jacobi": SchemeNeeds(),
    "gauss-seidel": SchemeNeeds(),
    # Iteration is for stiff coupling, on which interpolation of order 2 can be unstable.
    "iterative": SchemeNeeds(rollback=True, input_order=1),
}
STEP_CONTROL_NEEDS: dict[StepControlName, StepControlNeeds] = {
    "fixed": StepControlNeeds(variable_step=False),
    "energy": StepControlNeeds(bonds=True),
    "residual": StepControlNeeds(rollback=True),
    "richardson": StepControlNeeds(rollback=True),
}


def possible_schemes(rollback: bool) -> list[str]:
    return [name for name, needs in SCHEME_NEEDS.items() if rollback >= needs.rollback]


def possible_step_controls(rollback: bool, variable_step: bool) -> list[str]:
    return [
        name
        for name, needs in STEP_CONTROL_NEEDS.items()
        if rollback >= needs.rollback and variable_step >= needs.variable_step
    ]
