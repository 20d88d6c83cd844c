"""Fits a lumped pantograph to the frequency response of a multibody one, or of a real one."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..errors import DesignError
from ..force_laws import ForceLaw
from ..multibody import equations
from ..multibody.system import derivatives
from ..numerics.arrays import Floats
from .articulated import ArticulatedPantograph, assemble
from .interface import Z
from .lumped import LumpedPantograph, Roll
from .trim import hold_at

# From below the rate at which spans pass, to the top of the band that the standards judge.
FREQUENCIES = np.geomspace(0.2, 20.0, 200)
_STARTS = 12
_LEVER = 0.1
# A head that rolls less than this, against its bounce at the usual stagger, does not roll.
_STAGGER, _LEAST_ROLL = 0.2, 0.01
# What a pantograph can have, with room to spare: from the published chains' 5 to 23 kg, 1.2 to
# 15.5 kN/m between the masses, and up to 500 N/m to the base. A head may be as stiff as its strips.
_MASS, _DAMPER = (1.0, 60.0), (0.01, 1e3)
_HEAD_SPRING, _FRAME_SPRING, _BASE_SPRING = (500.0, 5e5), (500.0, 1e5), (0.01, 5e3)
# A third mass must explain this share of the response, and more than chance would (an F test).
_LEAST_GAIN, _CHANCE = 0.02, 12.0
POOR_FIT = 0.15


@dataclass(frozen=True)
class Response:
    """The head's complex height per force, at frequencies in Hz."""

    frequencies: Floats
    receptance: Floats
    has_phase: bool = True


@dataclass(frozen=True)
class Identified:
    """A fitted pantograph. `error` is the RMS relative difference of the responses.

    `is_split` says that two masses would do, so that the frame's was merely halved. `at_bounds`
    names the values that the fit would have taken beyond what a pantograph can have.
    """

    pantograph: LumpedPantograph
    error: float
    is_split: bool = False
    at_bounds: tuple[str, ...] = ()


def receptances(pantograph: ArticulatedPantograph, force: float) -> tuple[Floats, Floats]:
    """The head's height per force, and roll per moment, about pressing with `force`.

    Friction is left out, and a one-way damper counts with its mean.
    """
    system, fittings, trim = assemble(pantograph)
    work, size, centres = system.work, system.size, fittings.centres
    if not hold_at(trim, pantograph.height, force):
        raise DesignError("actuator", f"cannot press the head against the wire with {force:g} N")
    system.configuration.sliders[:] = np.nan
    still, unknowns = np.zeros(size), system.unknowns

    def rise(shift: Floats) -> Floats:
        system.evaluate(shift, still, unknowns)
        return work.markers[centres][:, [equations.POSITION + Z, equations.Y_AXIS + Z]].mean(axis=0)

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


def chain_receptance(
    masses: Floats, springs: Floats, dampers: Floats, frequencies: Floats = FREQUENCIES
) -> Floats:
    s, below = 2j * np.pi * frequencies, 0.0
    for mass, spring, damper in zip(masses[::-1], springs[::-1], dampers[::-1], strict=True):
        below = 1 / (mass * s**2 + 1 / (1 / (spring + damper * s) + below))
    return np.asarray(below)


def identify(pantograph: ArticulatedPantograph, masses: int, force: float) -> Identified:
    bounce, roll = receptances(pantograph, force)
    found = fit_chain(Response(FREQUENCIES, bounce), masses)
    if np.abs(_STAGGER**2 * roll / bounce).max() <= _LEAST_ROLL:
        return found
    s, head = 2j * np.pi * FREQUENCIES, found.pantograph.links[0]

    def rocking(x: Floats) -> Floats:
        return 1 / (x[0] * s**2 + (head.stiffness + head.extension_damping * s) * x[1] ** 2 / 4)

    fitted = _fit(rocking, Response(FREQUENCIES, roll), np.array([(1e-2, 1e2), (_LEVER, 5.0)]))[0]
    return replace(found, pantograph=replace(found.pantograph, roll=Roll(*fitted.tolist())))


def fit_chain(response: Response, masses: int) -> Identified:
    """The chain of two or three masses that responds most alike.

    A mass that the response does not need would take any value, to fit noise or a trifle. The
    frame is then cut into equal halves, on the stiffest spring that a frame can have.
    """

    def chain(x: Floats) -> Floats:
        parts, springs, dampers = x.reshape(3, -1)
        return chain_receptance(parts, springs, dampers, response.frequencies)

    values, error = _fit(chain, response, _bounds(2))
    at_bounds, is_split = _at_bounds(values), False
    if masses == 3:
        three, less = _fit(chain, response, _bounds(3))
        spare = len(response.frequencies) * (1 + response.has_phase) - len(three)
        is_split = error**2 - less**2 < max(_LEAST_GAIN**2, less**2 * _CHANCE / spare)
        # Such as a loose mass that stands in for a linkage's slightly negative stiffness.
        is_split |= error < POOR_FIT and len(_at_bounds(three)) > len(at_bounds)
        if is_split:
            values, error = _fit(lambda x: chain(_halved(x)), response, _bounds(2), values)
            values = _halved(values)
        else:
            values, error, at_bounds = three, less, _at_bounds(three)
    parts, springs, dampers = values.reshape(3, -1).tolist()
    links = tuple(ForceLaw(k, c, c) for k, c in zip(springs, dampers, strict=True))
    return Identified(LumpedPantograph(tuple(parts), links), error, is_split, at_bounds)


def _bounds(masses: int) -> Floats:
    """A row for each mass, then for each spring, then for each damper."""
    springs = _HEAD_SPRING, *[_FRAME_SPRING] * (masses - 2), _BASE_SPRING
    return np.array([*[_MASS] * masses, *springs, *[_DAMPER] * masses])


def _at_bounds(values: Floats) -> tuple[str, ...]:
    """A damper, or a spring to the base, may well be nothing."""
    masses = len(values) // 3
    lowest, highest = _bounds(masses).T
    pressed = (values > 0.99 * highest) | ((values < 1.01 * lowest) & (lowest > _DAMPER[0]))
    names = [f"{kind}[{n}]" for kind in ("masses", "springs", "dampers") for n in range(masses)]
    return tuple(name for name, is_pressed in zip(names, pressed, strict=True) if is_pressed)


def _halved(two: Floats) -> Floats:
    """The joint is damped to a tenth of the critical, since no response asks for its ringing."""
    head, frame, head_spring, base_spring, head_damper, base_damper = two
    spring = _FRAME_SPRING[1]
    damper = 0.1 * np.sqrt(spring * frame)
    masses, springs = (head, frame / 2, frame / 2), (head_spring, spring, base_spring)
    return np.array([*masses, *springs, head_damper, damper, base_damper])


def _fit(
    model: Callable[[Floats], Floats], target: Response, bounds: Floats, start: Floats | None = None
) -> tuple[Floats, float]:
    """Least squares on the logarithm, so that dips count as much as peaks; from seeded starts."""
    from scipy.optimize import least_squares

    def misses(logarithms: Floats) -> Floats:
        difference = np.log(model(np.exp(logarithms)) / target.receptance)
        return np.concatenate([difference.real, difference.imag * target.has_phase])

    low, high = np.log(bounds.T)
    starts = np.random.default_rng(0).uniform(low, high, (_STARTS, len(low)))
    if start is not None:
        starts = np.log([start]).clip(low, high)
    fits = (least_squares(misses, x, bounds=(low, high), ftol=1e-2, max_nfev=40) for x in starts)
    best = least_squares(misses, min(fits, key=lambda fit: fit.cost).x, bounds=(low, high))
    return np.exp(best.x), float(np.sqrt(2 * best.cost / len(target.frequencies)))
