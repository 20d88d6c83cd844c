"""Chainage against true distance, which differ where the chainage jumps."""

from dataclasses import dataclass

from ..tables.chainage import chainage_text

# In metres: chainages are written to a millimetre at best.
_ROUNDING = 1e-3


@dataclass(frozen=True)
class Stationing:
    """Turns chainages, which may jump, into distances along the track and back.

    `breaks` are the chainages before and after each jump, in the order of the track.

    A distance runs on without jumps, and equals the chainage up to the first.
    """

    breaks: tuple[tuple[float, float], ...] = ()

    def distance(self, chainage: float) -> float:
        """Raises ValueError for a chainage that a jump leaves out, or that occurs twice."""
        found, start, gained = list[float](), -float("inf"), 0.0
        for back, ahead in (*self.breaks, (float("inf"), 0.0)):
            if start - _ROUNDING <= chainage <= back + _ROUNDING:
                found.append(chainage - gained)
            start, gained = ahead, gained + ahead - back
        if found and max(found) - min(found) <= 2 * _ROUNDING:
            return found[0]
        back, ahead = min(self.breaks, key=lambda jump: min(abs(x - chainage) for x in jump))
        raise ValueError(
            f"is {chainage_text(chainage)}, which {'occurs twice' if found else 'does not exist'}: "
            f"the chainage jumps from {chainage_text(back)} to {chainage_text(ahead)}"
        )

    def chainage(self, distance: float) -> float:
        for back, ahead in self.breaks:
            if distance <= back:
                break
            distance += ahead - back
        return distance
