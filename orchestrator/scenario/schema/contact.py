"""The keys under `contact`."""

from typing import Annotated, Literal

from ..origin import Problem
from .base import Damping, Section, Stiffness, Switch, measured, positive

# The default coupling step under the laws `hertz` and `rigid`, which chatter at a longer one.
STIFF_CONTACT_STEP = 2.5e-4


class Hertz(Section):
    """The constants of a Hertzian contact with impact damping."""

    stiffness: Annotated[float, positive("1")] = 2e9
    """in N/mⁿ"""
    exponent: Annotated[float, measured("1", above=1, most=3)] = 1.5
    """n"""
    restitution: Annotated[float, measured("1", least=0, most=1)] = 0.8
    """of an impact"""
    least_impact_speed: Annotated[float, positive("m/s")] = 0.1
    """bounds the hysteresis of a slow impact"""


class Contact(Section):
    """The law of the contact between strip and wire."""

    law: Literal["penalty", "hertz", "rigid"] = "penalty"
    """a spring, Hertz's law with hysteresis, or a constraint"""
    stiffness: Stiffness = 50e3
    """of the penalty"""
    damping: Damping = 0.0
    """of the penalty"""
    hertz: Hertz = Hertz()
    """for that law"""
    friction: Annotated[float, measured("1", least=0, most=2)] = 0.0
    """the coefficient of sliding"""
    spread: Annotated[float, measured("m", least=0, most=5)] = 0.0
    """the length of wire over which the force is spread"""
    spatial: Switch | None = None
    """find the contact in three dimensions; by default true with friction, a mechanism or a head
    that rolls"""

    def model_post_init(self, _: object) -> None:
        if self.friction and self.spatial is False:
            raise Problem("friction", "needs a spatial contact, but `spatial` is false")
        if self.damping and self.law != "penalty":
            raise Problem("damping", f"is for the penalty law, but `law` is {self.law}")
