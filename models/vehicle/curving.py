"""What the track's curves, cant and gradient add to the acceleration of each pantograph's base."""

from dataclasses import dataclass

from ..numerics.arrays import Floats
from ..track.alignment import TrackSplines


@dataclass(frozen=True)
class Curving:
    """The track under the pantographs, which stand `offsets` behind the train's position.

    `height` is that of a roof which sways on its suspension, above the rails. It is 0 for a roof
    that cannot, so that the ends of a cant ramp do not jolt it.
    """

    track: TrackSplines
    offsets: Floats
    height: float = 0.0
