"""What `output.every` leaves of the signals for signals.csv."""

from collections.abc import Iterator

import numpy as np

from ..master import spool
from ..master.observers import Signals
from ..master.system import Floats, Signal
from ..parts.probes import PantographSignals
from ..scenario.schema.scenario import RailwayScenario, Scenario
from .signals_file import FILTERED_FORCE, thinned
from .statistics import low_pass


def written_signals(scenario: Scenario, signals: Signals) -> Signals:
    """Filtering cannot be made up for after thinning, so each filtered force becomes a column."""
    if scenario.output is None or len(signals.time) < 2:
        return signals
    kept = thinned(signals, scenario.output.every)
    if not isinstance(scenario, RailwayScenario):
        return kept
    forces = (PantographSignals.of(signals, name).contact_force for name in scenario.pantographs)
    filtered = [low_pass(signals.time, x, filter=scenario.analysis.filter) for x in forces]

    def widened(rows: Floats) -> Floats:
        return np.column_stack([rows, *(spool.interpolated(rows[:, 0], *x) for x in filtered)])

    units = {Signal(name, FILTERED_FORCE): "N" for name in scenario.pantographs}
    return Signals(kept.units | units, spool.derived(widened, kept.rows))


def thinning_warnings(scenario: Scenario) -> Iterator[str]:
    if isinstance(scenario, RailwayScenario) and scenario.output and scenario.output.every >= 1:
        yield (
            f"output.every is {scenario.output.every:g} s, so signals.csv has few rows. "
            "It is a time, such as `10 ms`, and not a count of steps"
        )
