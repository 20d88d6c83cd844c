import numpy as np
import pytest
from scipy.integrate import solve_ivp

from pantolink.models.pantograph import lumped
from pantolink.models.pantograph.lumped import LumpedPantograph, PantographDynamics
from support.lines import fitted_order

CHAIN = LumpedPantograph((7.5, 9.0, 6.0), (7000.0, 15500.0, 160.0), (45.0, 0.1, 100.0))


@pytest.mark.parametrize("count", [1, 2, 7])
def test_a_chain_of_any_length_rests_where_its_springs_say(count):
    model = PantographDynamics(LumpedPantograph((2.0,) * count, (1000.0,) * count, (1.0,) * count))
    inputs = np.zeros(model.input_count)
    inputs[[lumped.CONTACT_FORCE, lumped.UPLIFT_FORCE, lumped.BASE_Z]] = 100.0, 130.0, 0.01
    model.settle(inputs)
    assert model.heights[0] == pytest.approx(0.01 + 30 / 1000 - (count - 1) * 100 / 1000)
    assert model.base_reaction(inputs) == pytest.approx(-100.0)


def test_a_shaken_chain_converges_to_an_independent_solution_with_order_two():
    def inputs(time):
        return [
            50 * np.sin(30 * time),
            0,
            0.01 * np.sin(9 * time),
            0.09 * np.cos(9 * time),
            0,
            20 * time,
            0,
        ]

    def rates(time, state):
        force, _, base, base_speed, _, lift, _ = inputs(time)
        z, v = np.append(state[:3], base), np.append(state[3:], base_speed)
        pull = np.multiply(CHAIN.springs, np.diff(z)) + np.multiply(CHAIN.dampers, np.diff(v))
        totals = [pull[0] - force, pull[1] - pull[0] + lift, pull[2] - pull[1]]
        return np.concatenate([state[3:], np.divide(totals, CHAIN.masses)])

    exact = solve_ivp(rates, (0, 0.5), np.zeros(6), rtol=1e-11, atol=1e-13).y[:3, -1]
    steps, errors = [1e-3, 5e-4, 2.5e-4], []
    for step in steps:
        model = PantographDynamics(CHAIN)
        for number in range(round(0.5 / step)):
            model.advance(step, np.array([inputs(number * step), inputs((number + 1) * step)]))
        errors.append(np.abs(model.heights - exact).max())
    assert fitted_order(steps, errors) == pytest.approx(2, abs=0.1)
