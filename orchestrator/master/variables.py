"""The scalar variables of an FMU, whatever its FMI version."""

from dataclasses import dataclass, field

from .units import Unit

Value = float | int | bool | str | bytes

_REALS = {"Real", "Float32", "Float64"}
_TEXTS = {"String", "Binary"}


@dataclass(frozen=True)
class Variable:
    """A scalar, or element `index` of an array of `size`, named like u[2] or m[1,3].

    `feeds_through` says that an output is declared to depend directly on this input.
    `items` are the names and values of an enumeration. `aliases` are an input's other names.
    """

    name: str
    reference: int
    type: str = "Real"
    causality: str = "output"
    variability: str = "continuous"
    index: int = 0
    size: int = 1
    unit: Unit | None = field(default=None, compare=False)
    description: str = field(default="", compare=False)
    start: str | None = field(default=None, compare=False)
    nominal: float | None = field(default=None, compare=False)
    items: tuple[tuple[str, int], ...] = field(default=(), compare=False)
    feeds_through: bool = field(default=False, compare=False)
    readable_at_start: bool = field(default=True, compare=False)
    minimum: float | None = field(default=None, compare=False)
    maximum: float | None = field(default=None, compare=False)
    aliases: tuple[str, ...] = field(default=(), compare=False)

    @property
    def is_real(self) -> bool:
        return self.type in _REALS

    @property
    def is_text(self) -> bool:
        return self.type in _TEXTS

    @property
    def is_continuous(self) -> bool:
        return self.is_real and self.variability == "continuous"

    @property
    def start_value(self) -> Value:
        """Its start as a value of its type, or nought where it has none that can be read."""
        text = self.start or ""
        try:
            if self.is_text:
                return self.coerce(text)
            return self.from_signal(float({"true": "1"}.get(text.lower(), text)))
        except (ValueError, OverflowError):
            return self.coerce("" if self.is_text else 0)

    def breach(self, value: Value) -> str:
        """How `value` leaves the declared range, if it does."""
        if isinstance(value, str | bytes):
            return ""
        if self.minimum is not None and value < self.minimum:
            return f"below the minimum of {self.minimum:g}"
        if self.maximum is not None and value > self.maximum:
            return f"above the maximum of {self.maximum:g}"
        return ""

    def coerce(self, value: Value) -> Value:
        """`value` in this variable's type. Raises ValueError, saying what the type takes."""
        if isinstance(value, str) and self.items:
            if value not in dict(self.items):
                raise ValueError(f"takes one of {', '.join(dict(self.items))}")
            value = dict(self.items)[value]
        if self.type == "Binary":
            return _as_bytes(value)
        if self.type == "String":
            if not isinstance(value, str):
                raise ValueError("takes text: put the value in quotes")
            return value
        if self.type == "Boolean":
            if value not in (0, 1):
                raise ValueError("takes true or false")
            return bool(value)
        if isinstance(value, str | bytes | bool):
            raise ValueError("takes a number")
        if self.is_real:
            return float(value)
        lowest, highest = _integer_range(self.type)
        if not lowest <= value <= highest or value != int(value):
            raise ValueError(f"takes a whole number from {lowest} to {highest}")
        return int(value)

    def from_signal(self, signal: float) -> Value:
        """The nearest value of this variable's type."""
        if self.is_real:
            return signal
        if self.type == "Boolean":
            return signal != 0.0
        lowest, highest = _integer_range(self.type)
        return min(max(round(signal), lowest), highest)


def _integer_range(kind: str) -> tuple[int, int]:
    bits = int(kind.lstrip("UInt")) if kind[-1].isdigit() else 32
    return (0, 2**bits - 1) if kind.startswith("U") else (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1)


def _as_bytes(value: Value) -> bytes:
    if isinstance(value, bytes):
        return value
    try:
        return bytes.fromhex(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise ValueError("takes bytes as hexadecimal text") from None
