import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.models.catenary.design.dropper_rule import DropperRule, Pattern, parabola

BENCHMARK = Pattern(
    55.0,
    (4.5, 10.25, 16, 21.75, 27.5, 33.25, 39, 44.75, 50.5),
    (0, 0.024, 0.041, 0.052, 0.055, 0.052, 0.041, 0.024, 0),
)
STITCHED = Pattern(65.0, (6, 15.48, 24.18, 32.5, 40.82, 49.52, 59), (0,) * 7)


def pairs(length, count, first, gap):
    places = tuple(first + k * (0.5 + gap) + x for k in range(count) for x in (0, 0.5))
    return Pattern(length, places, parabola(places, 0.0006 * length))


# Adif's NAE 116, second-hand: the span, its pairs, the first dropper, and the gap between pairs.
CA_160 = [
    (60, 9, 4.75, 5.75),
    (54, 8, 4.7, 5.8),
    (50, 8, 4.8, 5.2),
    (42, 7, 4.7, 4.85),
    (30, 5, 4.75, 4.5),
]
CA_220 = [
    (60, 8, 5.25, 6.5),
    (55, 8, 5.2, 5.8),
    (50, 7, 5.25, 6),
    (40, 6, 5.25, 5.3),
    (30, 4, 5.15, 5.9),
]


@pytest.mark.parametrize("table", [CA_160, CA_220])
def test_the_typical_span_alone_gives_adifs_table(table):
    rule = DropperRule(pairs(*table[0]))
    for row in table:
        assert rule.places(row[0]) == pytest.approx(pairs(*row).places, abs=0.11)


@pytest.mark.parametrize(
    "typical", [BENCHMARK, STITCHED, pairs(*CA_160[0]), Pattern(20, (10,), (0.01,))]
)
def test_the_typical_span_is_kept(typical):
    rule = DropperRule(typical)
    assert rule.places(typical.length) == pytest.approx(typical.places)
    assert rule.sag(typical.length, typical.places) == pytest.approx(typical.sag, abs=1e-9)


@given(st.floats(3, 120), st.sampled_from([BENCHMARK, STITCHED]), st.none() | st.floats(3, 15))
def test_droppers_lie_in_order_within_any_span(length, typical, spacing):
    x = np.array(DropperRule(typical, max_spacing=spacing).places(length))
    assert np.diff([0, *x, length]).min() > 0.5
    assert x + x[::-1] == pytest.approx(length)
    assert np.diff(x).max() <= (spacing or 1.1 * np.diff(typical.places).max()) + 1e-6


def test_a_sag_keeps_its_curvature_unless_a_ratio_is_stated():
    typical = Pattern(55.0, BENCHMARK.places, parabola(BENCHMARK.places, 0.055))
    places = DropperRule(typical).places(43.5)
    assert max(DropperRule(typical).sag(43.5, places)) == pytest.approx(0.055 * (34.5 / 46) ** 2)
    stated = DropperRule(typical, presag_ratio=1 / 2000, level_below=40)
    assert max(stated.sag(43.5, places)) == pytest.approx(43.5 / 2000)
    assert not any(stated.sag(39, stated.places(39)))


def test_a_table_serves_the_spans_down_to_its_next_row():
    rule = DropperRule(BENCHMARK, first=3, table=(Pattern(40, (5, 20, 35), (0, 0.02, 0)),))
    assert rule.places(36) == (5, 18, 31)
    assert rule.sag(40, (5, 20, 35)) == pytest.approx((0, 0.02, 0))
    assert rule.places(41)[0] == 3
