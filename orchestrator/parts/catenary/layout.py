"""The masts and spans of a line, from its typical span and its layout."""

import math
from collections.abc import Iterator

import numpy as np

from ....models.catenary.design.specification import Mast, Span
from ...scenario.origin import Key, Problem
from ...scenario.schema.catenary import Catenary, Droppers
from ...scenario.schema.layout import SpanRow, check_counts, check_places

# Between the centres of the rails' heads, on standard gauge.
_CANT_BASE = 1.5


def masts(spec: Catenary) -> Iterator[Mast]:
    rows = [row for _, row in spec.rows]
    stagger, height = spec.stagger, 0.0
    if rows[0].radius:
        stagger = math.copysign(stagger, -rows[0].radius)
    yield _mast(spec, stagger, height, spec.encumbrance, rows[0].cant, rows[0].radius)
    for number, ((index, row), length) in enumerate(zip(spec.rows, spec.span_lengths, strict=True)):
        radius = row.radius or rows[min(number + 1, len(rows) - 1)].radius
        if row.cant and not radius:
            raise Problem(("layout", index, "cant"), "needs a `radius` in this span or the next")
        # In a curve the wire is pulled to the outside, and elsewhere to alternate sides.
        usual = math.copysign(spec.stagger, -(radius or stagger))
        stagger = usual if row.stagger is None else row.stagger
        height = height + (row.gradient or 0.0) * length if row.height is None else row.height
        yield _mast(spec, stagger, height, row.encumbrance or spec.encumbrance, row.cant, radius)


def _mast(
    spec: Catenary,
    stagger: float,
    height: float,
    encumbrance: float | None,
    cant: float,
    radius: float,
) -> Mast:
    given = spec.messenger_stagger
    above = stagger if given is None else given * float(np.sign(stagger))
    return Mast(
        stagger, above, height, encumbrance or 0.0, -math.copysign(cant, radius) / _CANT_BASE
    )


def spans(spec: Catenary) -> Iterator[Span]:
    for (index, row), length in zip(spec.rows, spec.span_lengths, strict=True):
        key, curvature = ("layout", index), 1 / row.radius if row.radius else 0.0
        if spec.droppers is None:
            if row.droppers:
                raise Problem((*key, "droppers"), "are given, but a trolley wire has none")
            yield Span(length, curvature=curvature)
            continue
        scale = length / spec.span_length
        places = _places(key, row, spec.droppers, length, scale)
        check_counts(key, row, len(places))
        upper = [scale * x for x in spec.auxiliary.droppers] if spec.auxiliary else []
        lengths = row.lengths
        if spec.droppers.lengths and not (row.lengths or row.sag or row.presag is not None):
            if row.droppers is not None or scale != 1:
                raise Problem(key, "differs from the typical span, so it needs its own `lengths`")
            lengths = spec.droppers.lengths
        sag = _sag(row, spec.droppers, places, scale)
        yield Span(length, places, sag, tuple(upper), tuple(lengths or ()) or None, curvature)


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
