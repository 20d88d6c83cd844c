"""The kinds of value that a scenario holds."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    ValidationInfo,
    model_validator,
)

from ..files import split_sheet
from ..origin import Problem
from ..tables.chainage import chainage
from ..units import parse_unit, quantity, shown

# Beyond any physical input, and small enough that products stay finite.
_LARGEST = 1e15
_NAMED_THINGS = (
    "pantographs",
    "components",
    "interfaces",
    "ports",
    "steps",
    "joints",
    "elements",
    "bushings",
    "bogies",
    "bogie_types",
    "cars",
    "equipment",
)


Function = TypeVar("Function", bound=Callable[..., Any])
# What a converter accepts, in the words of JSON Schema.
TAKES: dict[Any, dict[str, Any]] = {}


def takes(*types: str, unit: str = "1", form: str = "") -> Callable[[Function], Function]:
    def note(converter: Function) -> Function:
        notes = {"unit": unit * (unit != "1"), "form": form}
        TAKES[converter] = {"type": [*types, "null"]} | {key: x for key, x in notes.items() if x}
        return converter

    return note


@dataclass(frozen=True)
class UnknownKey:
    """Takes the place of an unknown key's value, to tell the error message what was allowed."""

    known: list[str]


def _without_nulls(key: str, value: object) -> object:
    """An empty key is as good as none, also in a group of named things."""
    if isinstance(value, dict) and key in _NAMED_THINGS:
        return {name: item for name, item in value.items() if item is not None}
    return value


class Section(BaseModel):
    """A group of keys. The text under each key says what it means, in editors and the reference."""

    # Tells apart the forms that one key can take.
    form_title: ClassVar[str] = ""
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _mark_unknown_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = [field.alias or name for name, field in cls.model_fields.items()]
        given = {
            key: _without_nulls(key, x) if key in known else UnknownKey(known)
            for key, x in data.items()
        }
        return {key: value for key, value in given.items() if value is not None}

    def allow_one_of(self, *names: str) -> None:
        given = [name for name in names if getattr(self, name) is not None]
        if given[1:]:
            raise Problem(given[1], f"and {given[0]} are both given: keep one")

    def require_one_of(self, first: str, second: str) -> None:
        self.allow_one_of(first, second)
        if getattr(self, first) is None and getattr(self, second) is None:
            raise Problem((), f"needs either {first} or {second}")


def measured(
    unit: str, above: float = -math.inf, least: float = -_LARGEST, most: float = _LARGEST
) -> BeforeValidator:
    @takes("number", "string", unit=unit)
    def convert(value: object) -> float:
        # The only temperatures are changes, for which 25 °C is 25 K.
        wanted = replace(parse_unit(unit), is_difference=True) if unit == "K" else unit
        number, suffix = quantity(value, wanted), "" if unit == "1" else f" {unit}"
        if number <= above:
            rule = "positive" if above == 0 else f"above {above:g}{suffix}"
        elif number < least:
            rule = "zero or more" if least == 0 else f"at least {least:g}{suffix}"
        elif number > most:
            rule = f"at most {most:g}{suffix}"
        else:
            return number
        raise ValueError(f"is {number:g}{suffix}, but must be {rule}")

    return BeforeValidator(convert)


def positive(unit: str) -> BeforeValidator:
    return measured(unit, above=0, least=1 / _LARGEST)


def non_negative(unit: str) -> BeforeValidator:
    return measured(unit, least=0)


def sized(count: int) -> AfterValidator:
    def check(values: list[Any]) -> list[Any]:
        if len(values) != count:
            raise ValueError(f"has {len(values)} values, but must have {count}")
        return values

    return AfterValidator(check)


def has_key(data: Any, key: str) -> bool:
    """In a section as it was written, or as it was validated."""
    return (data.get(key) if isinstance(data, dict) else getattr(data, key, None)) is not None


def _name(text: str) -> str:
    if not re.fullmatch(r"\w(?:[\w -]{0,38}\w)?", text):
        raise ValueError("is not a usable name: take up to 40 letters, digits, _, - and spaces")
    return text


@takes("string", "number")
def _number_as_text(value: object) -> object:
    return str(value) if isinstance(value, int | float) else value


@takes("string", form="file")
def existing_file(value: object, info: ValidationInfo) -> Path:
    if not isinstance(value, str | Path):
        raise ValueError(f"is {shown(value)}, but must be the path of a file")
    path: Path = (info.context or {}).get("folder", Path.cwd()) / value
    try:
        file, sheet = split_sheet(path)
        if file.exists():
            return Path(f"{file.resolve()}#{sheet}") if sheet else path.resolve()
    except OSError as error:
        raise ValueError(f"is {shown(value)}, which cannot be read: {error.strerror}") from None
    raise ValueError(f"is {shown(value)}, but {file} does not exist")


@takes("number", "string", unit="m")
def _chainage(value: object) -> float:
    return chainage(value)


@takes("integer", "string")
def _label(value: object) -> object:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError(f"is {shown(value)}, but must be a whole number or a name")
    return str(value) if isinstance(value, float) else value


def _scalars(value: object) -> object:
    items = value if isinstance(value, list) else [value]
    for item in items:
        if isinstance(item, list):
            _scalars(item)
        elif not isinstance(item, int | float | str) or (
            isinstance(item, float) and not math.isfinite(item)
        ):
            raise ValueError(f"is {shown(item)}, but must be a finite number, text, true or false")
    return value


Number = Annotated[float, measured("1")]
Length = Annotated[float, measured("m")]
Chainage = Annotated[float, BeforeValidator(_chainage)]
PositiveLength = Annotated[float, positive("m")]
Duration = Annotated[float, measured("s", above=0, least=1e-9)]
Mass = Annotated[float, non_negative("kg")]
PositiveMass = Annotated[float, positive("kg")]
MassPerLength = Annotated[float, non_negative("kg/m")]
PositiveForce = Annotated[float, positive("N")]
Stiffness = Annotated[float, positive("N/m")]
Damping = Annotated[float, non_negative("N*s/m")]
Speed = Annotated[float, measured("m/s", least=0, most=250)]
Count = Annotated[int, Field(strict=True, ge=1, le=1_000_000)]
Seed = Annotated[int, Field(strict=True, ge=0)]
Text = Annotated[str, BeforeValidator(_number_as_text)]
Label = Annotated[int | str, BeforeValidator(_label)]
Switch = Annotated[bool, Field(strict=True)]
Name = Annotated[str, AfterValidator(_name)]
File = Annotated[Path, BeforeValidator(existing_file), PlainSerializer(str)]
VariableValue = Annotated[Any, AfterValidator(_scalars)]
