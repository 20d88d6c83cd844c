"""One pantograph's whole run, with what every stretch of it is measured by."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...models.numerics.arrays import Flags
from ..master import spool
from ..master.system import Floats
from ..parts.probes import PantographSignals
from ..parts.route import Stretch
from ..scenario.force_filter import CUTOFF
from ..scenario.schema.scenario import RailwayScenario
from .force_record import ForceRecord
from .line_checks import designed_heights
from .verdict import Place


@dataclass(frozen=True)
class Extreme:
    """The worst value of a quantity, and where it occurs."""

    value: float
    place: Place


@dataclass(frozen=True)
class Travel:
    """A pantograph's whole run. Each part is worked out once, however many stretches ask."""

    scenario: RailwayScenario
    signals: PantographSignals
    name: str
    insulators: tuple[Stretch, ...] = ()

    @cached_property
    def masts(self) -> Floats:
        return np.array(self.scenario.masts)

    @cached_property
    def nominal_speed(self) -> float:
        return self.scenario.speed

    @cached_property
    def record(self) -> ForceRecord:
        own, filter = self.signals, self.scenario.analysis.filter
        return ForceRecord(self.name, own.time, own.position, own.contact_force, filter)

    @cached_property
    def speeds(self) -> Floats:
        """At the record's even times."""
        places, times = self.record.places, self.record.even_times
        return spool.derived(lambda x, t: np.abs(np.gradient(x, t)), places, times, reach=1)

    def is_at_insulator(self, x: Floats, speeds: Floats) -> Flags:
        """For each place of the pantograph, whether a strip is at one, as the filter blurs it."""
        strips = self.scenario.pantographs[self.name].model.strip_positions
        reach, found = np.abs(strips).max() + speeds / CUTOFF / 2, np.zeros(len(x), dtype=bool)
        for own in self.insulators:
            found |= (x >= own.start - reach) & (x <= own.end + reach)
        return found

    @cached_property
    def vertical_ranges(self) -> dict[int, Extreme]:
        """In each analysis span, about the straight line between its designed heights."""
        own, masts, designed = self.signals, self.masts, designed_heights(self.scenario)
        heights = own.head_z if own.wire_z is None else own.wire_z
        (first, last), found = self.scenario.analysis_spans, {}
        for span in range(first, last + 1):
            tops, lowest = [], np.inf
            for x, z in self.record.raw_samples.on((masts[span - 1], masts[span]), heights):
                z = z - np.interp(x, masts, designed)
                tops.append((z.max(), x[z.argmax()]))
                lowest = np.minimum(lowest, z.min())
            if tops:
                highest, position = tops[int(np.argmax([z for z, _ in tops]))]
                found[span] = Extreme(float(highest - lowest), Place(float(position), span))
        return found
