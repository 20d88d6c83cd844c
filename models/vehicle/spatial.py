"""A train of multibody vehicles on wheels and rails: its data, and that as arrays."""

import math
from dataclasses import dataclass

import numpy as np

from ..force_laws import pack
from ..numerics.arrays import Floats
from ..track import irregularity as track
from ..track.alignment import TrackSplines
from . import contact_table as c
from .bridge import Bridge
from .hertz import SHEAR_MODULUS
from .points import Points
from .running import Cars, Track
from .suspension import Suspension

_LONGEST_STEP = 2.5e-4
# Step times rate, for the explicit contact and creep at rest; loads can treble on the way.
_CONTACT_MARGIN, _CREEP_MARGIN = 0.5, 0.25


@dataclass(frozen=True)
class RailSupport:
    """The piece of rail and sleeper that moves along under each wheel; rates are across and up."""

    mass: float
    stiffness: tuple[float, ...]
    damping: tuple[float, ...]


@dataclass(frozen=True)
class SpatialTrain:
    """Copies of one multibody vehicle, whose origins are `places` ahead of the train's position.

    The wind's loads act at `sails`, and comfort is measured at `floors`.
    """

    suspension: Suspension
    wheelset_names: tuple[str, ...]
    contact: c.ContactTable
    friction: float
    places: Floats
    roofs: Points
    sails: Points
    floors: Points
    irregularity: track.Irregularity
    support: RailSupport | None = None
    alignment: TrackSplines | None = None
    bridge: Bridge | None = None

    def wheel_name(self, wheel: int) -> str:
        return f"the {('left', 'right')[wheel % 2]} wheel of {self.wheelset_names[wheel // 2]}"


def make_cars(train: SpatialTrain) -> Cars:
    suspension, centred = train.suspension, train.contact.centred
    rows = np.vstack([suspension.gradients, suspension.geometric])
    # The geometric stiffness comes from differences, whose rounding would fill it.
    kept = (
        np.abs(rows) > np.where(np.arange(len(rows)) < len(suspension.laws), 1e-12, 1e-2)[:, None]
    )
    secant = math.hypot(1.0, centred[c.SLOPE])
    return Cars(
        suspension.centres,
        suspension.masses,
        np.cumsum([0, *kept.sum(axis=1)]).astype(np.uint32),
        kept.nonzero()[1].astype(np.uint32),
        rows[kept],
        pack(suspension.laws),
        suspension.wheelsets,
        suspension.wheel_loads,
        secant * (suspension.wheel_loads / secant / centred[c.STIFFNESS]) ** (2 / 3),
        train.places,
    )


def make_track(train: SpatialTrain) -> Track:
    curves, span, support, nothing = train.alignment, train.bridge, train.support, np.zeros((0, 2))
    stiffness: list[float] = []
    damping: list[float] = []
    if support:
        wheels = 2 * len(train.places) * len(train.suspension.wheelsets)
        stiffness += [rate / support.mass for rate in support.stiffness] * wheels
        damping += [rate / support.mass for rate in support.damping] * wheels
    if span:
        rates = 2 * np.pi * span.frequencies
        stiffness += list(rates**2)
        damping += list(2 * span.damping_ratio * rates)
    return Track(
        contact=train.contact.rows,
        friction=np.array([train.friction], dtype=float),
        rail_shape=support.mass**-0.5 if support else 0.0,
        irregularity=np.array([track.profile(train.irregularity, own) for own in track.CHANNELS]),
        irregularity_start=float(train.irregularity.start),
        alignment=curves.points if curves else nothing,
        alignment_start=float(curves.start if curves else 0.0),
        shapes=span.shapes if span else nothing,
        bridge_start=float(span.start if span else 0.0),
        modal_stiffness=np.array(stiffness, dtype=float),
        modal_damping=np.array(damping, dtype=float),
    )


def stable_steps(train: SpatialTrain) -> tuple[float, float]:
    """The longest step that the contact's stiffness allows, and that of creep for each m/s."""
    suspension, centred = train.suspension, train.contact.centred
    approach = (suspension.wheel_loads.max() / centred[c.STIFFNESS]) ** (2 / 3)
    masses = suspension.masses[6 * suspension.wheelsets[:, None] + np.arange(6)]
    levers = np.array([1.0, 1.0, 1.0, centred[c.PLACE], centred[c.RADIUS], centred[c.PLACE]])
    mobility = 2 * levers**2 / masses.min(axis=0)
    mobility[1:4] += 1 / train.support.mass if train.support else 0.0
    bouncing = math.sqrt(1.5 * centred[c.STIFFNESS] * math.sqrt(approach) * mobility[2:4].max())
    creeping = SHEAR_MODULUS * centred[c.AREA_RATE] * approach * centred[c.C11] * mobility.max()
    return min(_CONTACT_MARGIN / bouncing, _LONGEST_STEP), _CREEP_MARGIN / creeping
