"""What a result keeps of its route, so that places can be named without the schedule."""

from dataclasses import dataclass, replace
from typing import Self

from ...parts.route import Route
from ...scenario.route.stationing import Stationing
from ...scenario.schema.catenary import Catenary
from ...scenario.schema.scenario import RailwayScenario
from ..verdict import Place, Verdict


@dataclass(frozen=True, kw_only=True)
class Names:
    """The names of the masts and of any labelled spans, in the order of travel.

    A line without a schedule has no chainage of its own. `origin` is the lowest chainage, and
    `breaks` are the chainages before and after each jump.
    """

    is_scheduled: bool
    is_backward: bool
    origin: float
    breaks: list[tuple[float, float]]
    masts: list[str]
    spans: list[str]

    @classmethod
    def of(cls, scenario: RailwayScenario, route: Route) -> Self | None:
        """None for a line whose masts and spans have only numbers."""
        spec, masts, spans = scenario.catenary, list(route.mast_names), list[str]()
        rows = spec.layout if isinstance(spec, Catenary) else None
        if not route.is_scheduled:
            if not rows or not any(row.mast or row.span for row in rows):
                return None
            step, masts = -1 if route.is_backward else 1, ["0"]
            for row in rows:
                for count in range(1, row.repeat + 1):
                    spans.append(row.span + f" ({count})" * (row.repeat > 1) if row.span else "")
                    masts.append(row.mast if row.mast and count == row.repeat else str(len(masts)))
            masts, spans = masts[::step], spans[::step]
        return cls(
            is_scheduled=route.is_scheduled,
            is_backward=route.is_backward,
            origin=route.origin,
            breaks=list(route.stationing.breaks),
            masts=masts,
            spans=spans,
        )

    def route(self, positions: list[float]) -> Route:
        """With its masts at those positions, and nothing else along it."""
        kind = self.is_scheduled, self.is_backward
        stationing = Stationing(tuple(self.breaks))
        return Route(tuple(positions), tuple(self.masts), *kind, self.origin, stationing)

    def span(self, number: int) -> str:
        """Counted from 1 along the travel."""
        return self.spans[number - 1] if self.spans and self.spans[number - 1] else str(number)

    def placed(self, verdict: Verdict, route: Route) -> Verdict:
        """With each check's place by mast and chainage."""

        def named(place: Place) -> Place:
            mast = route.nearest_mast(place.position) if place.mast is None else place.mast
            return replace(
                place,
                chainage=round(route.chainage(place.position), 2) if self.is_scheduled else None,
                mast_name=self.masts[mast],
                span_name=self.span(place.span) if place.span and any(self.spans) else None,
            )

        checks = [replace(x, place=named(x.place)) if x.place else x for x in verdict.checks]
        return replace(verdict, checks=checks)


def distance(route: Route, position: float) -> float:
    """It rises with the chainage and equals it, but goes on evenly where that jumps."""
    return route.origin + (route.masts[-1] - position if route.is_backward else position)
