"""What summary.json holds under `wear`, in SI. A figure is None if the run cannot tell it."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class WearPlace:
    """Where a figure is worst: on which wire or pantograph, and by the nearest mast."""

    part: str
    mast: str
    chainage: float
    position: float


@dataclass(frozen=True, kw_only=True)
class StripFigures:
    """A strip's deepest wear, `at` so far to the left of its centre, and the `width` that wears."""

    max_wear: float
    at: float
    width: float


@dataclass(frozen=True, kw_only=True)
class PantographWear:
    """A pantograph's strips, and its contact losses that are long enough to be listed."""

    strips: list[StripFigures]
    contact_losses: int
    longest_contact_loss: float
    long_loss_percent: float


@dataclass(frozen=True, kw_only=True)
class WearFigures:
    """The worst of the analysed stretch. `places` are by the name of the figure."""

    shortest_loss: float
    allowed_strain: float
    max_wire_wear: float | None = None
    mean_wire_wear: float | None = None
    max_wire_loss: float | None = None
    wire_life: float | None = None
    max_strip_wear: float | None = None
    max_strip_loss: float | None = None
    contact_losses: int | None = None
    longest_contact_loss: float | None = None
    long_loss_percent: float | None = None
    slackenings: int | None = None
    max_slackenings: int | None = None
    max_dropper_force: float | None = None
    max_dropper_compression: float | None = None
    max_strain: float | None = None
    places: dict[str, WearPlace] = field(default_factory=dict)
    pantographs: dict[str, PantographWear] = field(default_factory=dict)
