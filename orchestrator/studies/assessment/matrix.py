"""Which runs an assessment needs: the speeds, and the spacings of a pair at each."""

from collections.abc import Iterator
from dataclasses import dataclass

from .schema import Assessment

# Regulation 1301/2014 as adopted, Table 4.2.13: by the top of each band of speed in km/h, the
# spacings in m of columns A, B and C. The placing of the last row's merged cells is inferred.
SPACINGS = {
    "ac": {80: (8, 8, 8), 120: (20, 15, 15), 160: (85, 85, 35), 250: (200, 85, 35)}
    | {360: (200, 200, 200)},
    "dc-3kv": {80: (8, 8, 8), 120: (20, 15, 15), 160: (20, 20, 20), 250: (200, 115, 35)}
    | {360: (200, 200, 200)},
    "dc-1.5kv": {80: (20, 8, 8), 120: (35, 20, 15), 160: (85, 35, 20), 250: (200, 85, 35)}
    | {360: (200, 200, 35)},
}
# The band below ends just short of this speed, and the last band begins on it.
_HIGH_SPEED, _LAST_BAND = 250, 360


@dataclass(frozen=True)
class Arrangement:
    """One run: a type of pantograph on a line, alone or as a pair `spacing` apart."""

    line: str
    model: str
    speed: float
    spacing: float | None


def in_km_h(speed: float) -> float:
    """Without the rounding of units, so that 160 km/h stays in its band."""
    return round(3.6 * speed, 6)


def matrix_speeds(spec: Assessment) -> list[float]:
    """The top of each band below the design speed, any further speeds, and the design speed."""
    design = in_km_h(spec.design_speed)
    tops = {top for top in SPACINGS[spec.supply] if top < design}
    return [speed / 3.6 for speed in sorted({*tops, *map(in_km_h, spec.speeds), design})]


def table_spacings(supply: str, column: str, speed: float) -> list[float]:
    """At 250 km/h there are two, as that speed stands for the top of the band below it too."""
    table, km_h = SPACINGS[supply], in_km_h(speed)
    bands = [next(top for top in table if km_h <= top), *[_LAST_BAND] * (km_h == _HIGH_SPEED)]
    return sorted({float(table[top]["ABC".index(column)]) for top in bands})


def spacings(spec: Assessment, speed: float) -> list[float]:
    if isinstance(spec.spacing, str):
        return table_spacings(spec.supply, spec.spacing, speed)
    return sorted(set(spec.spacing))


def spacing_warnings(spec: Assessment) -> Iterator[str]:
    """A design spacing is the table's or less, and column A has the longest."""
    missed = [
        f"{asked:g} m at {in_km_h(speed):g} km/h"
        for speed in matrix_speeds(spec)
        if spacings(spec, speed)[0] > (asked := table_spacings(spec.supply, "A", speed)[0])
    ]
    if missed:
        yield (
            "the pairs are further apart than any column of the TSI's table allows, so the "
            f"verdict holds for the given spacings only. Column A has {', '.join(missed)}"
        )
