"""Fits a lumped pantograph to the frequency response of a multibody one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..errors import DesignError
from ..force_laws import ForceLaw
from ..multibody import equations
from ..multibody.system import derivatives
from ..numerics.arrays import Floats
from .articulated import ArticulatedPantograph, assemble, hold_at
from .lumped import LumpedPantograph, Roll

# From below the rate at which spans pass, to the top of the band that the standards judge.
FREQUENCIES = np.geomspace(0.2, 20.0, 200)
_STARTS = 12
_LEVER = 0.1
# A head that rolls less than this, against its bounce at the usual stagger, does not roll.
_STAGGER, _LEAST_ROLL = 0.2, 0.01


@dataclass(frozen=True)
class Identified:
    """`error` is the RMS relative difference of the complex responses."""

    pantograph: LumpedPantograph
    error: float


def receptances(pantograph: ArticulatedPantograph, force: float) -> tuple[Floats, Floats]:
    """The head's height per force, and roll per moment, about pressing with `force`.

    Friction is left out, and a one-way damper counts with its mean.
    """
    system, fittings = assemble(pantograph)
    work, size, centres = system.work, system.size, fittings.centres
    if hold_at(system, centres, pantograph.height, force) is None:
        raise DesignError("actuator", f"cannot press the head against the wire with {force:g} N")
    system.configuration.sliders[:] = np.nan
    still, unknowns = np.zeros(size), system.unknowns

    def rise(shift: Floats) -> Floats:
        system.evaluate(shift, still, unknowns)
        return work.markers[centres][:, [2, equations.ROTATION + 5]].mean(axis=0)

    gauges = derivatives(rise, still, 1e-6)
    stiffness = derivatives(lambda shift: system.evaluate(shift, still, unknowns), still, 1e-6)
    damping = derivatives(lambda velocity: system.evaluate(still, velocity, unknowns), still, 1e-4)
    by_unknowns = derivatives(lambda x: system.evaluate(still, still, x), unknowns, 1.0)
    s = 2j * np.pi * FREQUENCIES[:, None, None]
    dynamic = np.tile(by_unknowns.astype(complex), (len(FREQUENCIES), 1, 1))
    dynamic[:, :, :size] = stiffness + s * damping + s**2 * by_unknowns[:, :size]
    loads = np.vstack([gauges.T, np.zeros((len(unknowns) - size, 2))])
    responses = gauges @ np.linalg.solve(dynamic, loads)[:, :size]
    return responses[:, 0, 0], responses[:, 1, 1]


def chain_receptance(masses: Floats, springs: Floats, dampers: Floats) -> Floats:
    s, below = 2j * np.pi * FREQUENCIES, 0.0
    for mass, spring, damper in zip(masses[::-1], springs[::-1], dampers[::-1], strict=True):
        below = 1 / (mass * s**2 + 1 / (1 / (spring + damper * s) + below))
    return np.asarray(below)


def identify(pantograph: ArticulatedPantograph, masses: int, force: float) -> Identified:
    bounce, roll = receptances(pantograph, force)
    # The bounds keep a mass that the response does not need from becoming stiff or vanishing.
    lowest = np.repeat([1.0, 1e2, 1e-2], masses)
    highest = np.repeat([2e2, 5e5, 5e3], masses)
    lowest[2 * masses - 1] = 1e-2
    fitted, error = _fit(lambda x: chain_receptance(*x.reshape(3, -1)), bounce, lowest, highest)
    chain, springs, dampers = fitted.reshape(3, -1).tolist()
    rolling = None
    if np.abs(_STAGGER**2 * roll / bounce).max() > _LEAST_ROLL:
        s = 2j * np.pi * FREQUENCIES

        def rocking(x: Floats) -> Floats:
            return 1 / (x[0] * s**2 + (springs[0] + dampers[0] * s) * x[1] ** 2 / 4)

        rolling = Roll(
            *_fit(rocking, roll, np.array([1e-2, _LEVER]), np.array([1e2, 5.0]))[0].tolist()
        )
    links = tuple(ForceLaw(k, c, c) for k, c in zip(springs, dampers, strict=True))
    return Identified(LumpedPantograph(tuple(chain), links, roll=rolling), error)


def _fit(
    model: Callable[[Floats], Floats], target: Floats, lowest: Floats, highest: Floats
) -> tuple[Floats, float]:
    """Least squares on the logarithm, so that dips count as much as peaks; from seeded starts."""
    from scipy.optimize import least_squares

    def misses(logarithms: Floats) -> Floats:
        difference = np.log(model(np.exp(logarithms)) / target)
        return np.concatenate([difference.real, difference.imag])

    bounds = np.log(lowest), np.log(highest)
    starts = np.random.default_rng(0).uniform(*bounds, (_STARTS, len(lowest)))
    best = min((least_squares(misses, x, bounds=bounds) for x in starts), key=lambda fit: fit.cost)
    return np.exp(best.x), float(np.sqrt(2 * best.cost / len(target)))
