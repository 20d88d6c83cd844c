"""Values from a scenario, in the types and units of the FMU variables that take them."""

from collections.abc import Mapping

from ..master.description import find_variables
from ..master.errors import SetupError
from ..master.variables import Value, Variable
from ..scenario.origin import Problem
from ..scenario.units import quantity, shown


def lookup(variables: Mapping[str, Variable], name: str, owner: str) -> list[Variable]:
    try:
        return find_variables(variables, name)
    except SetupError as error:
        raise Problem((), f"is unknown: {owner} {error.cause}") from None


def assign(variables: list[Variable], given: object) -> dict[str, Value]:
    """A bare number is in the variable's own unit. An array takes a list, or one value for all."""
    values = _flattened(given) if isinstance(given, list) else [given] * len(variables)
    if len(values) != len(variables):
        raise Problem((), f"has {len(values)} values, but the variable has {len(variables)}")
    return {
        variable.name: _typed(variable, value)
        for variable, value in zip(variables, values, strict=True)
    }


def _flattened(values: list[object]) -> list[object]:
    return [
        x for value in values for x in (_flattened(value) if isinstance(value, list) else [value])
    ]


def _typed(variable: Variable, value: object) -> Value:
    try:
        if variable.is_real and isinstance(value, str):
            return quantity(value, variable.unit or "1")
    except ValueError as error:
        hint = "" if variable.unit else f" ({variable.name} declares no unit: give a bare number)"
        raise Problem((), f"{error}{hint}") from None
    try:
        return variable.coerce(value)  # type: ignore[arg-type]
    except (ValueError, OverflowError) as error:
        raise Problem((), f"is {shown(value)}, but {variable.name} {error}") from None
