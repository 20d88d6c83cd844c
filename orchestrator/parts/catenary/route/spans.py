"""The droppers of a route's spans: as the schedule gives them, or else by the equipment's rule."""

from itertools import repeat

import numpy as np

from .....models.catenary.design.dropper_rule import DropperRule, Pattern, parabola
from .....models.catenary.design.specification import ALL_WIRES, Dropper, Span
from ....scenario.origin import Problem
from ....scenario.route.flaws import Flaw
from ....scenario.route.rows import Row
from ....scenario.schema.equipment import Droppers, Equipment
from ....scenario.schema.layout import check_places

# In metres: what a fitted dropper keeps clear of a stitch wire's clamp, or of an upper dropper.
_CLEAR = 0.2


def dropper_rule(droppers: Droppers, span_length: float) -> DropperRule:
    places = tuple(droppers.positions)
    typical = Pattern(
        span_length, places, tuple(droppers.sag or parabola(places, droppers.presag or 0.0))
    )
    if (rule := droppers.rule) is None:
        return DropperRule(typical)
    table = tuple(
        Pattern(own.span, tuple(own.positions), tuple(own.sag or ())) for own in rule.table
    )
    return DropperRule(
        typical, rule.first, rule.max_spacing, rule.presag_ratio, rule.level_below, table
    )


class SpanFitter:
    """Makes the spans of one equipment, and notes in `flaws` what it cannot use of a row."""

    def __init__(self, equipment: Equipment, flaws: list[Flaw]) -> None:
        self._equipment, self._flaws = equipment, flaws
        length, droppers, auxiliary = equipment.span_length, equipment.droppers, equipment.auxiliary
        self._rule = dropper_rule(droppers, length) if droppers else None
        self._upper = auxiliary and DropperRule(Pattern(length, tuple(auxiliary.droppers), ()))

    def span(self, number: int, row: Row, length: float) -> Span:
        """The span from that row towards rising chainage."""
        rule, typical = self._rule, self._equipment.droppers
        if rule is None or typical is None:
            if row.droppers or row.sag or row.presag or row.lengths:
                self._refuse(row, "has droppers or their sag, but its equipment has no messenger")
            return Span(number, length)
        upper = self._upper.places(length) if self._upper else ()
        places = self._given_places(row, length)
        if places is None:
            count = row.droppers if isinstance(row.droppers, int) else None
            places = self._clear(rule.places(length, count), length, upper)
        if sum(given is not None for given in (row.sag, row.presag, row.lengths)) > 1:
            self._refuse(row, "has more than one of sag, presag and dropper lengths: keep one")
        usual = rule.sag(length, places) if row.presag is None else parabola(places, row.presag)
        sags = self._one_each(row, "sag", row.sag, places) or usual
        lengths = self._one_each(row, "dropper lengths", row.lengths, places)
        if lengths and min(lengths) <= 0:
            self._refuse(row, "has a dropper length that is not positive")
        if typical.lengths and not (lengths or row.sag or row.presag is not None):
            if places == rule.typical.places and length == rule.typical.length:
                lengths = tuple(typical.lengths)
            else:
                self._refuse(
                    row, "its span differs from the typical one, whose `lengths` are given"
                )
        wires = [n % 2 if typical.holds == "alternate" else ALL_WIRES for n in range(len(places))]
        droppers = map(Dropper, places, sags, wires, lengths or repeat(None))
        return Span(number, length, tuple(droppers), upper)

    def _given_places(self, row: Row, length: float) -> tuple[float, ...] | None:
        if not isinstance(row.droppers, tuple):
            return None
        try:
            check_places((), list(row.droppers), length)
        except Problem as problem:
            self._refuse(row, f"its dropper {int(problem.key[0]) + 1} {problem.cause}")
            return None
        return row.droppers

    def _clear(
        self, places: tuple[float, ...], length: float, upper: tuple[float, ...]
    ) -> tuple[float, ...]:
        """A joint right beside another would make a tiny element."""
        x = np.array(places)
        for above in upper:
            x[np.abs(x - above) < _CLEAR] = above
        if stitch := self._equipment.stitch:
            for clamp, inwards in (stitch.length / 2, -1), (length - stitch.length / 2, 1):
                x[np.abs(x - clamp) < _CLEAR] = clamp + inwards * _CLEAR
        return tuple(x.tolist()) if (np.diff(x) > 0).all() else places

    def _one_each(
        self, row: Row, name: str, values: tuple[float, ...] | None, places: tuple[float, ...]
    ) -> tuple[float, ...] | None:
        if values and len(values) != len(places):
            self._refuse(row, f"has {len(values)} values of {name} for {len(places)} droppers")
            return None
        return values

    def _refuse(self, row: Row, text: str) -> None:
        self._flaws.append(row.flaw("error", "droppers", text))
