"""The rise of the wire at the steady arms of the analysis spans, on any kind of line."""

from ..master.observers import numbered
from ..parts.route import RouteSupport
from ..scenario.schema.scenario import RailwayScenario
from .observers.extremes import Extremes
from .observers.uplifts import Rise, SupportUplifts
from .outcome import Outcome


def support_rises(scenario: RailwayScenario, outcome: Outcome) -> dict[RouteSupport, Rise]:
    """Of each wire run by itself, which only a route gives."""
    first, last = scenario.analysis_spans
    return {
        support: rise
        for observer in outcome.observers
        if isinstance(observer, SupportUplifts)
        for support, rise in observer.rises().items()
        if not support.is_anchor and first - 1 <= support.number <= last
    }


def mast_rises(scenario: RailwayScenario, outcome: Outcome) -> dict[int, Rise]:
    """By the number of the mast, of all the wires that are in running there."""
    signals = numbered(outcome.observer(Extremes).ranges(), "catenary", "uplift")
    found = {mast: Rise(own.lowest, own.highest) for mast, own in signals.items()}
    for support, rise in support_rises(scenario, outcome).items():
        if support.is_watched:
            other = found.get(support.number, rise)
            both = min(rise.lowest, other.lowest), max(rise.highest, other.highest)
            found[support.number] = Rise(*both)
    return dict(sorted(found.items()))
