"""The keys of an assessment file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag

from ...results.criteria import HIGHEST_SPEED
from ...scenario.origin import Problem
from ...scenario.schema.base import Duration, Section, Speed, Switch, Text, measured, takes
from ...scenario.schema.limits import Clearance, System, head_length

Column = Literal["A", "B", "C"]
_SLOWEST = 10 / 3.6


@takes("string")
def _scenario_alone(value: object) -> object:
    return {"scenario": value} if isinstance(value, str) else value


@takes("string")
def _model_alone(value: object) -> object:
    """The keys of a model may stand in the place of its name, as they may in a scenario."""
    if not isinstance(value, dict):
        return {"model": value}
    own = {key: x for key, x in value.items() if key in PantographType.model_fields}
    others = {key: x for key, x in value.items() if key not in own}
    return value if "model" in own or not others else own | {"model": others}


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _column_or_distances(value: object) -> object:
    return value.upper() if isinstance(value, str) and value.isalpha() else _as_list(value)


class AssessedLine(Section):
    """A line of an assessment, with what holds for it alone."""

    scenario: str
    """a scenario file beside the assessment, a shipped scenario, or a preset of a line"""
    name: Text | None = None
    """in the report; by default the scenario's file or preset"""
    set: dict[str, Any] = Field(default_factory=dict)
    """scenario keys for this line, after the assessment's own"""
    uplift_room: Clearance | None = None
    """in place of the assessment's"""
    uplift_stop: Switch | None = None
    """in place of the assessment's"""


class PantographType(Section):
    """A type of pantograph in an assessment."""

    model: Any
    """as in a scenario: a preset's name, FILE.yaml, FILE.py:Class or FILE.fmu, or its keys"""
    name: Text | None = None
    """in the report; by default the preset's or the file's"""
    rated_speed: Speed | None = None
    """the speed that it is made for, which must reach the design speed"""


class Assessment(Section):
    """The keys of an assessment file."""

    format: Literal[1] = 1
    """the number of the file's format"""
    name: Text
    """heads the report; by default the file's"""
    scenario: Annotated[
        list[Annotated[AssessedLine, BeforeValidator(_scenario_alone)]], BeforeValidator(_as_list)
    ] = Field(min_length=1, max_length=10)
    """the line, as a scenario file, a shipped scenario or a preset of a line; or a list of lines,
    to assess one pantograph on them"""
    set: dict[str, Any] = Field(default_factory=dict)
    """scenario keys that hold for all runs, as --set gives them"""
    supply: System
    """chooses the limits and the spacings"""
    design_speed: Speed
    """the highest speed, up to 360 km/h"""
    pantographs: Annotated[
        list[Annotated[PantographType, BeforeValidator(_model_alone)]], BeforeValidator(_as_list)
    ] = Field(min_length=1, max_length=10)
    """two types or more to assess a line, or the one that is assessed on several lines"""
    spacing: Annotated[
        Annotated[Column, Tag("<own>")]
        | Annotated[
            list[Annotated[float, measured("m", least=1, most=1000)]],
            Field(min_length=1, max_length=20),
            Tag("<list>"),
        ],
        Discriminator(lambda data: "<own>" if isinstance(data, str) else "<list>"),
        BeforeValidator(_column_or_distances),
    ]
    """of a pair: a column of the TSI's table, or distances that are each run at every speed"""
    uplift_room: Clearance | None = None
    """how far a steady arm is free to rise; by default the scenario's limits.uplift_room"""
    uplift_stop: Switch | None = None
    """true if a stop limits that rise; by default as in the scenario"""
    head: Annotated[float, BeforeValidator(head_length)] | None = None
    """the head's length, 1600 mm or 1950 mm; by default as in the scenario"""
    speeds: list[Speed] = Field(default_factory=list, max_length=50)
    """further speeds to run, besides the top of each band"""
    speed_resolution: Annotated[float, measured("m/s", least=1 / 3.6, most=100)] = 10 / 3.6
    """to which the highest speed that passes is sought, if the design speed does not"""
    verify: Switch = True
    """repeat the deciding runs with half the element length and step"""
    time_limit: Annotated[Duration, Field(le=1e6)] = 86400.0
    """for one run with its calibration, by the clock"""

    def model_post_init(self, _: object) -> None:
        if not _SLOWEST <= self.design_speed <= HIGHEST_SPEED * (1 + 1e-9):
            raise Problem(
                "design_speed",
                f"is {3.6 * self.design_speed:.4g} km/h, but must be from 10 to 360 km/h, where "
                "the TSI's curves end. A number without a unit is in m/s",
            )
        for index, speed in enumerate(self.speeds):
            if not _SLOWEST <= speed <= self.design_speed * (1 + 1e-9):
                cause = f"is {3.6 * speed:.4g} km/h, but must be from 10 km/h to the design speed"
                raise Problem(("speeds", index), cause)
        for index, own in enumerate(self.pantographs):
            if own.rated_speed is not None and own.rated_speed < self.design_speed * (1 - 1e-9):
                raise Problem(
                    ("pantographs", index, "rated_speed"),
                    f"is {3.6 * own.rated_speed:.4g} km/h, but the TSI asks for types that reach "
                    f"the design speed of {3.6 * self.design_speed:.4g} km/h",
                )
        if self.scenario[1:] and self.pantographs[1:]:
            raise Problem(
                "pantographs",
                "has several types, and `scenario` has several lines: assess one line with "
                "several types, or one type on several lines",
            )
