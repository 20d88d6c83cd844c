"""What a line is judged by: each criterion, where it comes from, and what the user made of it."""

from dataclasses import dataclass, replace
from typing import Literal

from ..scenario.schema.limits import Limits
from ..scenario.standard_limits import is_same, standard_limits

Mark = Literal["primary", "second-hand", "unconfirmed", "user"]
Standing = Literal["rule", "guidance"]
Edit = Literal["", "changed", "added", "removed", "made binding"]

# In m/s: the mean force's curves hold up to here (TSI ENE 4.2.11).
HIGHEST_SPEED = 360 / 3.6
_UPPER_CURVES_CHANGE = 200 / 3.6


@dataclass(frozen=True)
class Criterion:
    """A quantity that is limited by the `keys` of `limits`.

    `mark` says how well its figure is known, and `edit` how the scenario departs from it.
    """

    quantity: str
    unit: str
    keys: tuple[str, ...]
    source: str
    mark: Mark
    standing: Standing = "rule"
    edit: Edit = ""


_IFE = "Spain's energy instruction IFE"
_GRADIENTS = "EN 50119 5.10.3, which TSI ENE 4.2.16 calls up for system separations only"

MEAN_FORCE = Criterion(
    "mean force",
    "N",
    ("min_mean_force", "max_mean_force"),
    "TSI ENE 4.2.11; EN 50367 Table 6",
    "unconfirmed",
)
STD_RATIO = Criterion("deviation / mean", "1", ("max_std_ratio",), "TSI ENE 4.2.12", "primary")
STATISTICAL_FORCE = Criterion(
    "mean - 3 deviations", "N", ("min_statistical_force",), _IFE, "second-hand"
)
MAX_FORCE = Criterion(
    "maximum force", "N", ("max_force",), f"{_IFE}, table 4.1.2.2.5.a", "second-hand"
)
INSULATOR_FORCE = Criterion(
    "force at insulators", "N", ("max_insulator_force",), "TSI ENE 4.2.12", "primary"
)
MIN_FORCE = Criterion("minimum force", "N", ("min_force",), _IFE, "second-hand")
CONTACT_LOSS = Criterion("contact loss", "%", ("max_contact_loss_percent",), "none", "user")
VERTICAL_RANGE = Criterion(
    "vertical range", "m", ("max_vertical_range",), "Kulkarni (2016)", "second-hand", "guidance"
)
LATERAL_OFFSET = Criterion(
    "wire off centre", "m", ("max_lateral_offset",), "TSI ENE 4.2.9.2", "primary"
)
UPLIFT = Criterion(
    "steady arm uplift", "m", ("max_uplift",), "Kulkarni (2016)", "second-hand", "guidance"
)
UPLIFT_ROOM = Criterion("room for uplift", "m", ("uplift_room",), "TSI ENE 4.2.12", "primary")
GRADIENT = Criterion("gradient", "m/m", ("max_gradient",), _GRADIENTS, "unconfirmed", "guidance")
GRADIENT_CHANGE = Criterion(
    "change of gradient", "m/m", ("max_gradient_change",), _GRADIENTS, "unconfirmed", "guidance"
)
CRITERIA = (
    MEAN_FORCE,
    STD_RATIO,
    STATISTICAL_FORCE,
    MAX_FORCE,
    INSULATOR_FORCE,
    MIN_FORCE,
    CONTACT_LOSS,
    VERTICAL_RANGE,
    LATERAL_OFFSET,
    UPLIFT,
    UPLIFT_ROOM,
    GRADIENT,
    GRADIENT_CHANGE,
)


def as_applied(criterion: Criterion, limits: Limits) -> Criterion:
    """An edited limit no longer has the standard's authority, and always binds."""
    if not (edit := _edit(criterion, limits)):
        return criterion
    if edit == "made binding":
        return replace(criterion, standing="rule", edit=edit)
    source = "the scenario" + f", in place of {criterion.source}" * (edit != "added")
    return replace(criterion, source=source, mark="user", standing="rule", edit=edit)


def _edit(criterion: Criterion, limits: Limits) -> Edit:
    if criterion is UPLIFT_ROOM:  # the room is the design's, and the rule is not edited by it
        return ""
    standard, keys = standard_limits(limits), criterion.keys
    if all(is_same(limits, standard, key) for key in keys):
        is_raised = criterion.standing == "guidance" and keys[0] not in limits.guidance
        return "made binding" if is_raised else ""
    if not is_limited(criterion, limits):
        return "removed"
    return "changed" if is_limited(criterion, standard) else "added"


def is_limited(criterion: Criterion, limits: Limits) -> bool:
    return any(getattr(limits, key) not in (None, []) for key in criterion.keys)


def upper_mean_force_mark(limits: Limits, speed: float) -> Mark:
    """The lower curves are all unconfirmed, but most of the upper ones have a source."""
    is_known = standard_limits(limits).system == "ac" or speed <= _UPPER_CURVES_CHANGE * (1 + 1e-9)
    return "second-hand" if is_known else "unconfirmed"
