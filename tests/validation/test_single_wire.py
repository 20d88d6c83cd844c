from dataclasses import replace

import numpy as np
import pytest

from support.lines import (
    CABLE,
    fitted_order,
    hanging_sag,
    lateral_frequencies,
    midspan_sag,
    pulse_speed,
    single_wire,
    stretched_mass,
    tensioned_beam_frequencies,
)


@pytest.mark.parametrize("tension", [20e3, 5e3])
def test_sag_is_that_of_the_elastic_catenary(tension):
    wire = replace(CABLE, tension=tension)
    assert midspan_sag(single_wire(wire)) == pytest.approx(hanging_sag(wire, 60.0), rel=1e-5)


@pytest.mark.parametrize("bending_stiffness", [0.0, 195.0])
def test_frequencies_are_those_of_a_tensioned_beam(bending_stiffness):
    wire = replace(CABLE, bending_stiffness=bending_stiffness)
    ours = lateral_frequencies(single_wire(wire, element_length=0.5), 20)
    np.testing.assert_allclose(ours, tensioned_beam_frequencies(wire, 60.0, 20), rtol=2e-4)


def test_a_strings_frequencies_converge_with_order_six():
    weightless = replace(CABLE, mass=1e-6)
    lengths, exact = [1.0, 0.75, 0.5], tensioned_beam_frequencies(weightless, 60.0, 6)[-1]
    sixth = [lateral_frequencies(single_wire(weightless, 60.0, h), 6)[-1] for h in (*lengths, 0.1)]
    assert sixth[-1] == pytest.approx(exact, rel=1e-5)
    assert fitted_order(lengths, np.array(sixth[:-1]) - sixth[-1]) == pytest.approx(6, abs=0.1)


def test_a_pulse_travels_at_the_wave_speed():
    assert pulse_speed() == pytest.approx(np.sqrt(CABLE.tension / stretched_mass(CABLE)), rel=1e-3)
