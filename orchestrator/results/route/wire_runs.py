"""The stretch on which each wire run is judged."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from ...parts.route import Route, Stretch
from ..stretches import Section


def judged_stretches(route: Route, analysed: Section) -> Iterator[Stretch]:
    """The analysed spans at one of whose ends a wire run is in running.

    So the spans in which one takes over from another count for both.
    """
    by_run = sorted(route.supports, key=lambda own: (own.wire_run, own.position))
    supports = {name: list(own) for name, own in groupby(by_run, lambda own: own.wire_run)}
    for run in route.wire_runs:
        spans = [(a, b) for a, b in pairwise(supports[run.name]) if a.in_running or b.in_running]
        if spans:
            start = max(spans[0][0].position, analysed[0])
            end = min(spans[-1][1].position, analysed[1])
            if end - start > 1e-3:
                yield Stretch(run.name, start, end)
