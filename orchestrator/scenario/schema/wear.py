"""The keys under `wear`."""

from typing import Annotated

from ..origin import Problem
from .base import Section, Switch, measured


class WearAndFatigue(Section):
    """How wear and fatigue are worked out."""

    exponent: Annotated[float, measured("1", least=0.1, most=5)] = 1.0
    """wear goes as the contact force to this power; 1 is Archard's law"""
    reference_force: Annotated[float, measured("N", least=1, most=1000)] = 100.0
    """on one strip, at which the relative wear is 1"""
    resolution: Annotated[float, measured("m", least=0.1, most=10)] = 1.0
    """the longest piece of wire over which wear is averaged"""
    wire_rate: Annotated[float, measured("m^2", least=1e-15, most=1e-3)] | None = None
    """the section that the wire loses in 10,000 passes at a relative wear of 1, from your own
    measurements; by default wear is only relative"""
    wire_allowance: Annotated[float, measured("m^2", above=0, most=1e-3)] | None = None
    """the section that the wire may lose, which with wire_rate gives its life"""
    strip_rate: Annotated[float, measured("m", least=1e-9, most=0.1)] | None = None
    """the height that a strip loses in 10,000 km at a relative wear of 1"""
    shortest_loss: Annotated[float, measured("s", least=0, most=10)] = 5e-3
    """a contact loss is listed if it lasts this long or longer"""
    fatigue: Switch = True
    """follow each dropper's force and the wire's bending strain, which makes the run slower"""
    counted_within: Annotated[float, measured("m", least=1, most=1e6)] = 50.0
    """a dropper's slackenings count from this far before the first strip to as far behind the
    last"""
    allowed_strain: Annotated[float, measured("1", least=1e-6, most=0.01)] = 500e-6
    """the bending strain that the contact wire is allowed"""

    def model_post_init(self, _: object) -> None:
        if self.wire_allowance and not self.wire_rate:
            raise Problem("wire_allowance", "gives a life only with wire_rate: add that too")
