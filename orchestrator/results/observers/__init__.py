"""The observers of a run, besides the one that keeps its signals."""

from collections.abc import Iterator

from ...master.observers import Observer
from ...parts.plan import Plan
from .camera import Camera
from .extremes import Extremes


def observers_for(plan: Plan, filmed: bool) -> Iterator[Observer]:
    """New ones for one pass. A run is `filmed` if it will have a report."""
    yield Extremes(plan.system)
    if filmed and plan.line:
        yield Camera(plan)
