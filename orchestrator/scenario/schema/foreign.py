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
    """The variable of a user's FMU that serves as one port."""

    variable: str
    """its name alone may stand for the whole mapping"""
    unit: Annotated[str, AfterValidator(_known_unit)] | None = None
    """the variable's; by default as the FMU declares it, or else SI"""
    scale: Scale = 1.0
    """the port is scale times the variable in SI, plus offset, for inputs and outputs alike"""
    offset: VariableValue = 0.0
    """see scale"""


class Fmu(Section):
    """A user's FMU, with its settings."""

    form_title = "an FMU"

    fmu: File
    """an .fmu file, or a PythonFMU script of one file, which is built into the cache"""
    parameters: dict[str, VariableValue] = Field(default_factory=dict)
    """parameters, start values and constant inputs. A bare number is in the variable's unit; an
    array takes a list or one value; Binary takes hexadecimal text"""
    interface: Literal["co-simulation", "model-exchange"] | None = None
    """by default co-simulation, if the FMU offers it"""
    tolerance: Annotated[float, measured("1", least=1e-13, most=0.1)] | None = None
    """of the solver. By default an FMU for co-simulation chooses its own, and model exchange has
    1e-8"""
    feedthrough: Switch | None = None
    """whether its outputs follow its inputs at once; by default as it declares, and yes if it
    declares nothing"""
    isolate: Switch = False
    """run it in its own process, so that a crash or hang keeps the results so far"""
    time_limit: Annotated[Duration, Field(le=1e6)] = 60.0
    """with isolate, for any one call"""


@takes("string")
def _variable_alone(value: object) -> object:
    return {"variable": value} if isinstance(value, str) else value


class FmuInRole(Fmu):
    """A user's FMU that is the vehicle, the wind, the catenary or a pantograph."""

    form_title = "an FMU"

    ports: dict[str, Annotated[PortMap, BeforeValidator(_variable_alone)]] = Field(
        default_factory=dict
    )
    """the FMU's variable for each port of the role; by default that of the same name"""


class CsvTable(Section):
    """A component whose signals come from a table."""

    form_title = "a table"

    csv: File
    """a file with the time in its first column, and an output in each other"""
    hold: Switch = False
    """hold each row's values, instead of joining them linearly"""


def _keys_as_text(pairs: object) -> object:
    """JSON and the resolved scenario have no other keys."""
    if not isinstance(pairs, dict):
        return pairs
    return {str(key).lower() if isinstance(key, bool) else str(key): x for key, x in pairs.items()}


class Connection(Section):
    """A connection that the scenario lists itself."""

    source: str = Field(alias="from")
    """COMPONENT.VARIABLE, which is a scalar, a whole array, or an element such as u[2], counted
    from 1"""
    target: str = Field(alias="to")
    """likewise; an input, or a parameter, which gets its value at the start and, if tunable,
    whenever that changes"""
    scale: Scale = 1.0
    """applied after the conversion of units"""
    offset: Number = 0.0
    """in the target's unit"""
    nominal: Annotated[float, positive("1")] | None = None
    """the size against which errors count, in the target's unit; by default the signal's peak so
    far"""
    convert_units: Switch = True
    """where both ends declare one; different dimensions are refused"""
    continuous: Switch = False
    """treat a real signal as smooth, although its FMU declares it discrete"""
    map: Annotated[dict[str, VariableValue], BeforeValidator(_keys_as_text)] = Field(
        default_factory=dict
    )
    """for a Boolean, integer or enumeration, the target's value for each of the source's; others
    pass unchanged"""


class Interface(Section):
    """A force and a motion whose exchange of energy is watched."""

    force: str
    """the input that takes the force"""
    velocity: str | None = None
    """the input of the other component that takes the motion"""
    position: str | None = None
    """instead of velocity"""
    sign: Literal[1, -1] = 1
    """-1 if a positive force acts against the positive motion of the component that takes it"""

    def model_post_init(self, _: object) -> None:
        self.require_one_of("velocity", "position")


class Event(Section):
    """A value that a variable is given during the run."""

    time: Annotated[float, measured("s")]
    """when it happens"""
    set: str
    """a tunable parameter or an input that is not connected, as COMPONENT.VARIABLE"""
    to: VariableValue
    """its new value"""


OWN, FOREIGN = Tag("<own>"), Tag("<fmu>")
BY_FMU_KEY = Discriminator(lambda data: "<fmu>" if has_key(data, "fmu") else "<own>")
Component = Annotated[
    Annotated[Fmu, FOREIGN] | Annotated[CsvTable, Tag("<csv>")],
    Discriminator(lambda data: "<csv>" if has_key(data, "csv") else "<fmu>"),
]
