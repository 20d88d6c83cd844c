"""What the track's curves, cant and gradient add to the acceleration of each pantograph's base."""

from dataclasses import dataclass

from ..numerics.arrays import Floats
from ..numerics.compiled import inner_kernel
from ..track.alignment import TrackSplines, track_acceleration


@dataclass(frozen=True)
class Curving:
    """The track under the pantographs, which stand `offsets` behind the train's position.

    `height` is that of a roof which sways on its suspension, above the rails. It is 0 for a roof
    that cannot, so that the ends of a cant ramp do not jolt it.
    """

    track: TrackSplines
    offsets: Floats
    height: float = 0.0


@inner_kernel
def base_accelerations(
    points: Floats, x: float, speed: float, offsets: Floats, height: float, out: Floats
) -> None:
    """Write a row of x, y and z for each pantograph. x counts from the start of the `points`."""
    for roof in range(len(offsets)):
        out[roof, 0], out[roof, 1], out[roof, 2] = track_acceleration(
            points, x - offsets[roof], speed, height
        )
