import pytest

from support.published import (
    BENCHMARK,
    EN50318_RANGES,
    STIFFNESS_VARIATION,
    figures,
    stiffness_variation,
)


@pytest.mark.parametrize("speed", [250, 300])
def test_the_en_50318_reference_model_lies_in_all_its_ranges(speed):
    ours = figures("en50318-2002", {"speed": f"{speed} km/h"})
    outside = {
        name: (ours[name], ranges[speed])
        for name, ranges in EN50318_RANGES.items()
        if not ranges[speed][0] <= ours[name] <= ranges[speed][1]
    }
    assert outside == {}


def test_the_benchmark_meets_gregoris_results():
    ours = figures("benchmark")
    expected = {name: pytest.approx(x, abs=tolerance) for name, (x, tolerance) in BENCHMARK.items()}
    assert {name: ours[name] for name in BENCHMARK} == expected


def test_the_benchmark_line_has_gregoris_stiffness_variation():
    published, tolerance = STIFFNESS_VARIATION
    assert stiffness_variation() == pytest.approx(published, abs=tolerance)
