"""Where a component's own steps end, within and across the communication steps."""

from dataclasses import dataclass

from .clock import Clock
from .system import Component


@dataclass(frozen=True)
class OwnSteps:
    """The steps that a component takes within and across the communication steps.

    All in ticks, and 0 where there is none.

    `own` is the step that the component is given. Its steps end only on multiples of `grain`,
    so that `last`, its stop time, may lie past the run's end. Steps of the size `extra` bring on a
    solver that has stopped short.
    """

    own: int
    grain: int
    last: int
    extra: int

    @classmethod
    def of(cls, component: Component, clock: Clock, duration: float, step: float) -> "OwnSteps":
        own = clock.ticks(component.step) if component.step else 0
        grain = clock.ticks(component.grain) if component.grain else 0
        end, extra = clock.ticks(duration), own or grain or clock.ticks(step)
        return cls(own, grain, -(-end // grain) * grain if grain else end, extra)

    def ends(self, start: int, target: int, barrier: int) -> list[int]:
        """They reach `target`. A longer step of its own passes that, but not `barrier`."""
        own, unit = self.own, self.grain or 1
        if own > target - start:
            target = min(start + own, barrier)
        units = -((start - target) // unit)
        parts = min(-(-units * unit // own), units) if own else 1
        return [start + units * part // parts * unit for part in range(1, parts + 1)]
