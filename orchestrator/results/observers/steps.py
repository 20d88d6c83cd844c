"""What observers share that add something up over the steps between the samples."""

import numpy as np

from ...master.observers import Observer, Signals, State
from ...master.system import Floats
from ..stretches import Section, within


class StepObserver(Observer):
    """Sees each step with both its ends, wherever a block ends. `kept` is its state."""

    def __init__(self, **kept: Floats) -> None:
        self.kept: State = {"last": np.zeros(0), **kept}

    def add(self, steps: Signals) -> None:
        """The first row is the last of the call before, unless this is the first call."""
        raise NotImplementedError

    def take(self, block: Signals) -> None:
        rows, last = block.rows, self.kept["last"]
        # The rows before a divergence are still of use.
        with np.errstate(over="ignore", invalid="ignore"):
            self.add(Signals(block.units, np.vstack([last, rows]) if len(last) else rows))
        self.kept["last"] = rows[-1:].copy()

    def state(self) -> State:
        return self.kept

    def restore(self, state: State) -> None:
        self.kept = {name: np.array(values) for name, values in state.items()}


def middles(values: Floats) -> Floats:
    return (values[:-1] + values[1:]) / 2


def share_inside(starts: Floats, ends: Floats, section: Section) -> Floats:
    """Of each interval, which may run either way or be a point."""
    length, inside = ends - starts, ends.clip(*section) - starts.clip(*section)
    return np.divide(inside, length, out=within(starts, section), where=length != 0.0)


def deposit(sums: Floats, edges: Floats, places: Floats, amounts: Floats) -> None:
    """Spread each amount evenly between two neighbouring places, and add it to the cells there.

    A step may cross many cells or stay in one, so no pattern of the steps shows in the sums.
    """
    low, high = np.minimum(places[:-1], places[1:]), np.maximum(places[:-1], places[1:])
    counts = np.isfinite(amounts + high - low) & (high >= edges[0]) & (low <= edges[-1])
    low, high, amounts = (own[counts & (amounts != 0.0)] for own in (low, high, amounts))
    first, last = ((edges.searchsorted(x, "right") - 1).clip(0, len(sums) - 1) for x in (low, high))
    crossed = last - first + 1
    step = np.repeat(np.arange(len(first)), crossed)
    cells = np.arange(len(step)) - (crossed.cumsum() - crossed - first)[step]
    inside = np.minimum(high[step], edges[cells + 1]) - np.maximum(low[step], edges[cells])
    length = (high - low)[step]
    shares = np.divide(inside, length, out=np.ones(len(step)), where=length > 0.0)
    np.add.at(sums, cells, shares * amounts[step])
