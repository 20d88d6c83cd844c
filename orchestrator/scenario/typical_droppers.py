"""Gives the typical span its droppers, where a line has a rule for them and no positions."""

from dataclasses import replace
from typing import Any

from ...models.catenary.design.dropper_rule import DropperRule, Pattern
from .origin import Problem


def from_rule(droppers: Any, span_length: float) -> dict[str, object]:
    """The keys that the section `droppers` leaves to its rule."""
    rule, has_positions = droppers.rule, "positions" in droppers.model_fields_set
    if not (has_positions or (rule and (rule.table or (rule.first and rule.max_spacing)))):
        cause = "is missing, and no rule with a table, or with first and max_spacing, replaces it"
        raise Problem("droppers.positions", cause if rule else "is missing")
    if rule is None:
        return {}
    table = tuple(
        Pattern(own.span, tuple(own.positions), tuple(own.sag or ())) for own in rule.table
    )
    typical = Pattern(span_length, tuple(droppers.positions), ())
    if not has_positions:
        ends = Pattern(span_length, (span_length / 4, 3 * span_length / 4), ())
        # A copy, since the rule tells a row of its table from the typical span by identity.
        typical = replace(max(table, key=lambda own: own.length, default=ends))
    limits = rule.first, rule.max_spacing, rule.presag_ratio, rule.level_below
    fitter = DropperRule(typical, *limits, table * (not has_positions))
    places = typical.places if has_positions else fitter.places(span_length)
    keys: dict[str, object] = {"positions": list(places)}
    if (droppers.sag, droppers.presag, droppers.lengths) == (None, None, None):
        sag = fitter.sag(span_length, places)
        keys |= {"sag": [round(depth, 9) for depth in sag]} if any(sag) else {}
    return keys
