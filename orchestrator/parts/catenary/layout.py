"""The masts and spans of a line, from its typical span and its layout."""

import math
from collections.abc import Iterator
from itertools import accumulate, repeat

import numpy as np

from ....models.catenary.design.specification import ALL_WIRES, Dropper, Mast, Span
from ...scenario.origin import Key, Problem
from ...scenario.schema.catenary import Catenary
from ...scenario.schema.equipment import Droppers, Equipment
from ...scenario.schema.layout import SpanRow, check_counts, check_places


def masts(spec: Catenary, equipment: Equipment | None = None) -> Iterator[Mast]:
    """All the line's masts, as they would be with that equipment; by default with its own."""
    typical, rows = equipment or spec, [row for _, row in spec.rows]
    radii = [rows[0].radius]
    radii += [
        row.radius or after.radius for row, after in zip(rows, [*rows[1:], rows[-1]], strict=True)
    ]
    places, height, stagger = (
        list(accumulate(spec.span_lengths, initial=0.0)),
        0.0,
        -typical.stagger,
    )
    for number, row in enumerate([SpanRow.model_construct(), *rows]):
        x = places[number]
        if rail := typical.conductor_rail:
            usual = typical.stagger * math.cos(math.tau * x / rail.stagger_period)
        else:
            # In a curve the wire is pulled to the outside, and elsewhere to alternate sides.
            usual = math.copysign(typical.stagger, -(radii[number] or stagger))
        stagger = usual if row.stagger is None else row.stagger
        climb = (row.gradient or 0.0) * (x - places[max(number - 1, 0)])
        height = height + climb if row.height is None else row.height
        given = typical.messenger_stagger
        above = stagger if given is None else given * float(np.sign(stagger))
        encumbrance = row.encumbrance or typical.encumbrance or 0.0
        is_last_of_row = number == len(rows) or rows[number] is not row
        name = row.mast if row.mast and is_last_of_row else str(number)
        yield Mast(name, number, x, stagger, above, height, encumbrance, arm_angle=row.arm_angle)


def span(spec: Catenary, number: int, index: int, row: SpanRow, typical: Equipment) -> Span:
    """The span of that number from 0, which the layout's row of that index describes."""
    key, length, droppers = ("layout", index), row.length or spec.span_length, typical.droppers
    if droppers is None:
        if row.droppers and not spec.equipment:
            raise Problem((*key, "droppers"), "are given, but a trolley wire has none")
        return Span(number, length)
    scale = length / typical.span_length
    places = _places(key, row, droppers, length, scale)
    check_counts(key, row, len(places))
    upper = [scale * x for x in typical.auxiliary.droppers] if typical.auxiliary else []
    lengths = row.lengths
    if droppers.lengths and not (row.lengths or row.sag or row.presag is not None):
        if row.droppers is not None or scale != 1:
            raise Problem(key, "differs from the typical span, so it needs its own `lengths`")
        lengths = droppers.lengths
    wires = [n % 2 if droppers.holds == "alternate" else ALL_WIRES for n in range(len(places))]
    sags, cut = _sag(row, droppers, places, scale), lengths or repeat(None)
    return Span(number, length, tuple(map(Dropper, places, sags, wires, cut)), tuple(upper))


def _places(
    key: Key, row: SpanRow, typical: Droppers, length: float, scale: float
) -> tuple[float, ...]:
    if isinstance(row.droppers, list):
        check_places((*key, "droppers"), row.droppers, length)
        return tuple(row.droppers)
    if row.droppers is None:
        return tuple(scale * x for x in typical.positions)
    # So many, evenly from where the typical span has its first.
    margin = length / 2 if row.droppers == 1 else min([*typical.positions[:1], length / 4])
    return tuple(np.linspace(margin, length - margin, row.droppers).tolist())


def _sag(
    row: SpanRow, typical: Droppers, places: tuple[float, ...], scale: float
) -> tuple[float, ...]:
    """Pre-sag is a parabola between the outer droppers. A typical sag keeps its curvature."""
    if row.sag is not None:
        return tuple(row.sag)
    x = np.array(places)
    if row.presag is None and typical.sag:
        return tuple((scale**2 * np.interp(x / scale, typical.positions, typical.sag)).tolist())
    presag = scale**2 * (typical.presag or 0.0) if row.presag is None else row.presag
    if len(x) < 3:
        return (0.0,) * len(x)
    return tuple((4 * presag * (x - x[0]) * (x[-1] - x) / (x[-1] - x[0]) ** 2).tolist())
