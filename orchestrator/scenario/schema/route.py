"""The keys that only a route needs: its chainage, its tunnels and its design rules."""

from typing import Annotated

from pydantic import Field

from ..origin import Problem
from .base import Chainage, Section, Text, measured


class ChainageBreak(Section):
    """A place where the chainage jumps."""

    back: Chainage
    """the chainage at which the track arrives there"""
    ahead: Chainage
    """and that with which it goes on"""


class DesignRules(Section):
    """What `check` holds a route to, beside the `limits`. The defaults are not from a standard."""

    wind: Annotated[float, measured("m/s", least=0, most=100)] = 26.0
    """square to the track, for the blow-off; the scenario's own wind counts if it is stronger"""
    shortest_dropper: Annotated[float, measured("m", least=0, most=2)] = 0.25
    """between the axes of its two wires"""
    span_difference: Annotated[float, measured("m", least=0)] = 15.0
    """the most by which neighbouring spans differ"""
    longest_span: Annotated[float, measured("m", least=1)] = 80.0
    """of a flexible line"""
    longest_half: Annotated[float, measured("m", least=1)] = 800.0
    """of a wire run, from its mid-point or fixed anchor to a tensioned end"""


class Tunnel(Section):
    """A stretch that no wind reaches."""

    start: Chainage = Field(alias="from")
    """one portal"""
    end: Chainage = Field(alias="to")
    """the other"""
    name: Text = ""
    """as results show it"""
    airspeed_factor: Annotated[float, measured("1", least=0.5, most=2)] = 1.0
    """the speed of the air past the train over the train's own; the loads grow with its square"""

    def model_post_init(self, _: object) -> None:
        if self.start == self.end:
            raise Problem("to", "is the same place as `from`")
