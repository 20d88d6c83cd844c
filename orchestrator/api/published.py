"""The published cases that shipped scenarios repeat, with their figures beside ours."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from ..results.summary import read_summary
from ..scenario.shipped import shipped_scenarios
from . import adif
from .case import run
from .commands import statics

EN50318_RANGES = {
    "mean [N]": {250: (110, 120), 300: (110, 120)},
    "standard deviation [N]": {250: (26, 31), 300: (32, 40)},
    "mean + 3 sd [N]": {250: (190, 210), 300: (210, 230)},
    "mean - 3 sd [N]": {250: (20, 40), 300: (-5, 20)},
    "maximum [N]": {250: (175, 210), 300: (190, 225)},
    "minimum [N]": {250: (50, 75), 300: (30, 55)},
    "uplift [mm]": {250: (48, 55), 300: (55, 65)},
    "contact loss [%]": {250: (0, 0), 300: (0, 0)},
}
# Gregori (2018): the value, and our tolerance in its unit.
_BENCHMARK = {
    "mean [N]": (157.3, 1.5),
    "standard deviation [N]": (40.73, 0.08 * 40.73),
    "maximum [N]": (256.2, 0.12 * 256.2),
    "uplift [mm]": (50.2, 0.12 * 50.2),
}
# Jensen (1997), Tables 4.2 and 4.3: by speed, for 0, 2, 4 and 6 cm of pre-sag.
_DANISH_MEANS = {190: (78.89, 82.13, 85.18, 85.44), 230: (85.36, 88.32, 91.34, 94.67)}
_DANISH_DEVIATIONS = {190: (21.65, 21.42, 23.58, 27.41), 230: (33.06, 32.70, 34.35, 36.23)}

# The benchmark's tolerance on a mean.
_MEAN_TOLERANCE = 1.5
# By how much of the width of its range a known miss may grow, since machines round differently.
_LEEWAY = 0.02

Changes = Mapping[str, object]
Status = Literal["pass", "known miss", "grown miss", "new miss"]


@dataclass(frozen=True)
class KnownMiss:
    """Why a figure lies outside its range, and what it was when that was found."""

    ours: float
    cause: str


@dataclass(frozen=True)
class Figure:
    """One of our figures, beside the published one.

    `published` is None where only a range is. Without `bounds` it is shown, and not judged.
    """

    name: str
    ours: float
    published: float | None
    bounds: tuple[float, float] | None
    known_miss: KnownMiss | None = None

    @property
    def passed(self) -> bool | None:
        return self.bounds[0] <= self.ours <= self.bounds[1] if self.bounds else None

    @property
    def status(self) -> Status | None:
        if not self.bounds:
            return None
        if self.passed:
            return "pass"
        (low, high), known = self.bounds, self.known_miss
        if not known or not (min(self.ours, known.ours) > high or max(self.ours, known.ours) < low):
            return "new miss"
        growth = self.ours - known.ours if self.ours > high else known.ours - self.ours
        width = high - low if np.isfinite(high - low) else abs(known.ours)
        return "grown miss" if growth > _LEEWAY * width else "known miss"


def force_figures(name: str, changes: Changes | None = None) -> dict[str, Any]:
    railway = read_summary(run(shipped_scenarios()[name], overrides=changes).summary).railway
    assert railway and railway.catenary.max_uplift is not None
    force = railway.pantographs["front"]
    assert force.mean is not None and force.std is not None
    return {
        "mean [N]": force.mean,
        "standard deviation [N]": force.std,
        "mean + 3 sd [N]": force.mean + 3 * force.std,
        "mean - 3 sd [N]": force.mean - 3 * force.std,
        "maximum [N]": force.max,
        "minimum [N]": force.min,
        "uplift [mm]": 1e3 * railway.catenary.max_uplift,
        "contact loss [%]": force.contact_loss_percent,
    }


def danish_force(
    speed: int, presag: float, changes: Changes | None = None, scenario: str = "jensen"
) -> tuple[float, float]:
    """Mean and deviation of the raw force over the first ten spans, at `speed` in km/h."""
    keys = {**(changes or {}), "speed": speed / 3.6, "catenary.droppers.presag": presag}
    keys["duration"] = round(601 / (speed / 3.6), 2)
    signals = run(shipped_scenarios()[scenario], overrides=keys).signals
    force = signals["front.contact_force"][signals["front.position"] <= 600]
    return float(force.mean()), float(force.std())


def _within(name: str, ours: float, published: float, tolerance: float) -> Figure:
    return Figure(name, ours, published, (published - tolerance, published + tolerance))


def _stiffness_variation(name: str) -> float:
    keys = {"analysis.spans": [10, 10]}
    return float(statics(shipped_scenarios()[name], None, keys, modes=1)["stiffness_variation"])


def _en50318() -> Iterator[Figure]:
    for speed in 250, 300:
        ours = force_figures("en50318-2002", {"speed": f"{speed} km/h"})
        for name, ranges in EN50318_RANGES.items():
            yield Figure(f"{speed} km/h, {name}", ours[name], None, ranges[speed])


def _benchmark() -> Iterator[Figure]:
    ours = force_figures("benchmark")
    yield from (_within(name, ours[name], *published) for name, published in _BENCHMARK.items())
    yield _within("stiffness variation at 100 N", _stiffness_variation("benchmark"), 0.431, 0.02)


def _stitched() -> Iterator[Figure]:
    name = "standard deviation [N]"
    yield _within(name, force_figures("stitched")[name], 22.3, 2.23)
    yield Figure("stiffness variation at 100 N", _stiffness_variation("stitched"), 0.135, None)


def _danish() -> Iterator[Figure]:
    for speed, deviations in _DANISH_DEVIATIONS.items():
        means, ours = np.transpose([danish_force(speed, cm / 100) for cm in (0, 2, 4, 6)]).tolist()
        for n, (mean, deviation) in enumerate(zip(_DANISH_MEANS[speed], deviations, strict=True)):
            case = f"{speed} km/h, pre-sag {2 * n} cm"
            yield _within(f"{case}, mean [N]", means[n], mean, _MEAN_TOLERANCE)
            yield _within(f"{case}, deviation [N]", ours[n], deviation, 0.3 * deviation)
        yield _within(
            f"{speed} km/h, mean's rise per 2 cm [N]", (means[3] - means[0]) / 3, 3.2, 0.7
        )
        rise = ours[3] - ours[1], round(deviations[3] - deviations[1], 2)
        yield Figure(f"{speed} km/h, deviation's rise from 2 to 6 cm [N]", *rise, (0.0, np.inf))


def _arnold_simeon() -> Iterator[Figure]:
    """The wires' own frequencies, without the droppers that join them."""
    bare: Changes = {"catenary.droppers": {"positions": [], "lengths": []}}
    modes = statics(shipped_scenarios()["arnold-simeon"], None, bare, modes=2)["tables"]["modes"]
    yield _within("contact wire [Hz]", modes["frequency [Hz]"][0], 2.9631, 2e-4)
    yield _within("carrier [Hz]", modes["frequency [Hz]"][1], 3.9528, 2e-4)


def _kulkarni() -> Iterator[Figure]:
    still, windy = (
        force_figures(f"kulkarni-{air}")["mean [N]"] for air in ("still-air", "crosswind")
    )
    yield _within("rise of the mean force in crosswind [N]", windy - still, 12.4, 4)


def _adif() -> Iterator[Figure]:
    """Adif does not say how its figures were found, so they are shown and not judged."""
    return (Figure(name, ours, theirs, None) for name, ours, theirs in adif.uplifts())


CASES = {
    "en50318-2002": _en50318,
    "benchmark": _benchmark,
    "stitched": _stitched,
    "danish": _danish,
    "arnold-simeon": _arnold_simeon,
    "kulkarni": _kulkarni,
    "adif": _adif,
}
# By case and figure. A tolerance is never widened to take one in.
KNOWN_MISSES = {
    ("danish", "190 km/h, pre-sag 6 cm, mean [N]"): KnownMiss(
        89.01,
        "Jensen's 85.44 N is probably a misprint of 88.44 N. It is 0.3 N above his mean at 4 cm, "
        "where at his seven other speeds that step is 2.6 to 3.6 N.",
    ),
}


def figures(case: str) -> Iterator[Figure]:
    for figure in CASES[case]():
        yield replace(figure, known_miss=KNOWN_MISSES.get((case, figure.name)))
