"""How far a run's checks move when it is repeated with half the element length and step."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..master.system import Floats
from .criteria import CONTACT_LOSS, MEAN_FORCE, UPLIFT
from .plain_data import finite
from .summary import RailwayFigures
from .verdict import MEAN_FORCE_TOLERANCE, ROUNDING, CheckResult

HALVED = "half the element length and step"


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One figure in both runs. It is `undecided` if its margin is smaller than the `difference`."""

    part: str
    quantity: str
    unit: str
    value: float | None
    refined: float | None
    difference: float | None
    margin: float | None = None
    undecided: bool = False

    @property
    def name(self) -> str:
        return f"{self.part}: {self.quantity}"


@dataclass(frozen=True, kw_only=True)
class Verification:
    """What repeating a run has shown of its checks, and of further figures or of its signals."""

    checks: list[Difference]
    figures: list[Difference]


def figure_differences(first: RailwayFigures, second: RailwayFigures) -> list[Difference]:
    """Of the main figures, whether or not they have a limit."""
    quantities = {
        "mean": (MEAN_FORCE.quantity, "N"),
        "std": ("standard deviation", "N"),
        "contact_loss_percent": (CONTACT_LOSS.quantity, "%"),
    }
    found = [
        _between(name, *named, getattr(own, key), getattr(second.pantographs[name], key))
        for name, own in first.pantographs.items()
        for key, named in quantities.items()
    ]
    uplifts = first.catenary.max_uplift, second.catenary.max_uplift
    return [*found, _between("catenary", UPLIFT.quantity, "m", *uplifts)]


def signal_differences(
    first: Mapping[str, Floats], second: Mapping[str, Floats], units: Mapping[str, str]
) -> list[Difference]:
    """Of a plain system: each signal at the time when the runs differ most."""
    found = []
    for name in [name for name in first if name != "time"]:
        refined = np.interp(first["time"], second["time"], second[name])
        at = int(np.nan_to_num(np.abs(refined - first[name])).argmax())
        values = finite(float(first[name][at])), finite(float(refined[at]))
        found.append(_between(name, "signal", units[name], *values))
    return found


def _between(
    part: str, quantity: str, unit: str, value: float | None, refined: float | None
) -> Difference:
    difference = None if value is None or refined is None else abs(refined - value)
    return Difference(
        part=part, quantity=quantity, unit=unit, value=value, refined=refined, difference=difference
    )


def differences(
    checks: Sequence[CheckResult], refined: Sequence[CheckResult], calibrated: Iterable[str] = ()
) -> list[Difference]:
    """The mean force of a `calibrated` pantograph is set, not found, so it is never undecided."""
    others: dict[str, list[CheckResult]] = {}
    for check in refined:
        others.setdefault(check.name, []).append(check)
    found, is_set = [], {f"{name}: {MEAN_FORCE.quantity}" for name in calibrated}
    for check in checks:
        other = others[check.name].pop(0) if others.get(check.name) else None
        difference = None
        if other and other.margin is not None and check.margin is not None:
            # Of the margins, since the worst place may move to one that has another limit.
            difference = abs(other.margin - check.margin)
            if other.value is not None and check.value is not None:
                difference = max(difference, abs(other.value - check.value))
        undecided = is_within(check, difference) or other is None or other.passed != check.passed
        found.append(
            Difference(
                part=check.part,
                quantity=check.quantity,
                unit=check.unit,
                value=check.value,
                refined=other.value if other else None,
                difference=difference,
                margin=check.margin,
                undecided=undecided and check.name not in is_set,
            )
        )
    return found


def is_within(check: CheckResult, difference: float | None) -> bool:
    """Whether a change of that size could take the check across its limit."""
    if check.margin is None or difference is None or difference <= ROUNDING:
        return False
    allowance = MEAN_FORCE_TOLERANCE * (check.quantity == MEAN_FORCE.quantity)
    return abs(check.margin + allowance) < difference


def decided(checks: Sequence[CheckResult], found: Sequence[Difference]) -> bool | None:
    """False if a rule is broken beyond doubt; else None if one is undecided; and else True."""
    doubtful = {own.name for own in found if own.undecided}
    rules = [check for check in checks if check.standing == "rule"]
    if any(not check.passed and check.name not in doubtful for check in rules):
        return False
    return None if any(check.name in doubtful for check in rules) else True
