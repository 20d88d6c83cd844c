import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pantolink.models.catenary.contact import strips as contact
from pantolink.models.catenary.contact.law import ContactLaw
from pantolink.models.catenary.statics.construction import build_line
from pantolink.models.catenary.structure.network import X
from support.lines import NO_WIND, benchmark_design, dynamics, pushed, strips_at


@pytest.fixture(scope="module")
def line():
    return build_line(benchmark_design(4, element_length=1.0))


def test_hertzs_force_grows_with_the_overlap_to_its_exponent(line):
    force, height = pushed(dynamics(line, 1, law=ContactLaw(2e7, 1.5)), 80.0, 0.01)
    assert force == pytest.approx(2e7 * (0.01 - height) ** 1.5, rel=1e-6)
    assert force > 50


def test_a_rigid_contact_has_no_overlap_and_never_pulls(line):
    model = dynamics(line, 1, law=ContactLaw(np.inf))
    assert pushed(model, 80.0, 0.01)[1] == pytest.approx(0.01, abs=1e-6)
    assert pushed(model, 80.0, -0.2)[0] == 0.0


@pytest.mark.parametrize("speed", [0.3, -0.01])
@pytest.mark.parametrize("law", [ContactLaw(50e3, damping=200), ContactLaw(2e7, 1.5, 0, 0.6)])
def test_damping_and_hysteresis_follow_the_rate_of_the_overlap(line, law, speed):
    model = dynamics(line, 1, law=law)
    before = 0.01 - pushed(model, 80.0, 0.01)[1]
    model.advance(1e-3, strips_at(80.0, 0.01 + speed * 1e-3), NO_WIND)
    force, overlap = model.contacts[0, [contact.FORCE, contact.OVERLAP]]
    rate = (overlap - before) / 1e-3
    elastic = law.stiffness * overlap**law.exponent
    # Ambrósio's Eq. 19, with the least impact speed since the strip began in contact.
    lossy = elastic * 0.75 * (1 - law.restitution**2) * rate / 0.1 + law.damping * rate
    assert force == pytest.approx(elastic + lossy, rel=1e-4)
    assert abs(lossy) > 0.005 * force


@given(st.floats(0.01, 5), st.floats(0.05, 2))
def test_a_spread_force_keeps_its_size_and_its_place(spread, element_length):
    offsets, weights = ContactLaw(1.0, spread=spread).samples(element_length).T
    assert (weights.sum(), weights @ offsets) == pytest.approx((1, 0))
    assert np.abs(offsets).max() < spread / 2


def test_spreading_the_force_rounds_the_kink_in_the_wire(line):
    def compliance(spread):
        model = dynamics(line, 1, law=ContactLaw(50e3, spread=spread))
        rest, (force, height) = pushed(model, 78.0, -1)[1], pushed(model, 78.0, -0.02)
        return (height - rest) / force

    # On a string, the mean lift under a load falls by its mean spacing over twice the tension.
    offsets, weights = ContactLaw(1.0, spread=4.0).samples(1.0).T
    spacing = weights @ np.abs(offsets[:, None] - offsets) @ weights
    assert compliance(0.0) - compliance(4.0) == pytest.approx(spacing / (2 * 22e3), rel=0.2)


def test_friction_drags_the_wire_along_and_the_contact_follows_the_material(line):
    model, strips = (
        dynamics(line, 1, law=ContactLaw(50e3, friction=0.3), spatial=True),
        strips_at(27.5, 0),
    )
    strips[0, contact.STRIP_VX], strips[0, contact.ROLL] = 50.0, 0.02
    model.settle(strips, NO_WIND)
    force, forward, sideways, place = model.contacts[
        0, [contact.FORCE, contact.FORCE_X, contact.FORCE_Y, contact.PLACE]
    ]
    assert (forward / force, sideways / force) == pytest.approx((-0.3, 0.02), abs=1e-3)
    shift = np.interp(
        place,
        line.runs[0].x(line.runs[0].wires[0]),
        model.runs[0].motion.u[line.runs[0].nodes(line.runs[0].wires[0]), X],
    )
    assert abs(shift) > 1e-5
    assert place + shift == pytest.approx(27.5, abs=abs(shift) / 20)
