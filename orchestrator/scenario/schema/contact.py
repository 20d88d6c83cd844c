"""The keys under `contact`."""

from typing import Annotated, Literal

from ..origin import Problem
from .base import Damping, Section, Stiffness, Switch, measured, positive

# The default coupling step under the laws `hertz` and `rigid`, which chatter at a longer one.
STIFF_CONTACT_STEP = 2.5e-4


class Hertz(Section):
    stiffness: Annotated[float, positive("1")] = 2e9
    exponent: Annotated[float, measured("1", above=1, most=3)] = 1.5
    restitution: Annotated[float, measured("1", least=0, most=1)] = 0.8
    least_impact_speed: Annotated[float, positive("m/s")] = 0.1


class Contact(Section):
    law: Literal["penalty", "hertz", "rigid"] = "penalty"
    stiffness: Stiffness = 50e3
    damping: Damping = 0.0
    hertz: Hertz = Hertz()
    friction: Annotated[float, measured("1", least=0, most=2)] = 0.0
    spread: Annotated[float, measured("m", least=0, most=5)] = 0.0
    spatial: Switch | None = None

    def model_post_init(self, _: object) -> None:
        if self.friction and self.spatial is False:
            raise Problem("friction", "needs a spatial contact, but `spatial` is false")
        if self.damping and self.law != "penalty":
            raise Problem("damping", f"is for the penalty law, but `law` is {self.law}")
