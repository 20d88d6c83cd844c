"""FMUs and tables that the user brings, and how they are joined."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag

from ..units import parse_unit
from .base import (
    Duration,
    File,
    Number,
    Section,
    Switch,
    VariableValue,
    has_key,
    measured,
    positive,
    takes,
)


def _known_unit(text: str) -> str:
    try:
        parse_unit(text)
    except ValueError as error:
        raise ValueError(f"cannot be read: {error}") from None
    return text


def _not_zero(scale: float) -> float:
    if scale == 0:
        raise ValueError("is 0, which would cut the signal off")
    return scale


Scale = Annotated[Number, AfterValidator(_not_zero)]


class PortMap(Section):
    variable: str
    unit: Annotated[str, AfterValidator(_known_unit)] | None = None
    scale: Scale = 1.0
    offset: VariableValue = 0.0


class Fmu(Section):
    fmu: File
    parameters: dict[str, VariableValue] = Field(default_factory=dict)
    interface: Literal["co-simulation", "model-exchange"] | None = None
    tolerance: Annotated[float, measured("1", least=1e-13, most=0.1)] | None = None
    feedthrough: Switch | None = None
    isolate: Switch = False
    time_limit: Annotated[Duration, Field(le=1e6)] = 60.0


@takes("string")
def _variable_alone(value: object) -> object:
    return {"variable": value} if isinstance(value, str) else value


class FmuInRole(Fmu):
    ports: dict[str, Annotated[PortMap, BeforeValidator(_variable_alone)]] = Field(
        default_factory=dict
    )


class CsvTable(Section):
    csv: File
    hold: Switch = False


def _keys_as_text(pairs: object) -> object:
    """JSON and the resolved scenario have no other keys."""
    if not isinstance(pairs, dict):
        return pairs
    return {str(key).lower() if isinstance(key, bool) else str(key): x for key, x in pairs.items()}


class Connection(Section):
    source: str = Field(alias="from")
    target: str = Field(alias="to")
    scale: Scale = 1.0
    offset: Number = 0.0
    nominal: Annotated[float, positive("1")] | None = None
    convert_units: Switch = True
    continuous: Switch = False
    map: Annotated[dict[str, VariableValue], BeforeValidator(_keys_as_text)] = Field(
        default_factory=dict
    )


class Interface(Section):
    force: str
    velocity: str | None = None
    position: str | None = None
    sign: Literal[1, -1] = 1

    def model_post_init(self, _: object) -> None:
        self.require_one_of("velocity", "position")


class Event(Section):
    time: Annotated[float, measured("s")]
    set: str
    to: VariableValue


OWN, FOREIGN = Tag("<own>"), Tag("<fmu>")
BY_FMU_KEY = Discriminator(lambda data: "<fmu>" if has_key(data, "fmu") else "<own>")
Component = Annotated[
    Annotated[Fmu, FOREIGN] | Annotated[CsvTable, Tag("<csv>")],
    Discriminator(lambda data: "<csv>" if has_key(data, "csv") else "<fmu>"),
]
