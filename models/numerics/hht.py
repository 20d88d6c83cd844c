"""The Hilber-Hughes-Taylor step of M a + (alpha M + beta K + D) v + K u = f, D diagonal.

The unknown is w, the vector that K multiplies: u + beta v, weighted between both ends of the step.
The right-hand side then needs one product with the cheap M and none with K:

    (mass_weight M + damper_weight D + K) w = f + M (...) + D (...)
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .arrays import Floats, Indices
from .routines import routine, routine_for
from .views import flat

# From a position to its slope. Unsigned indices spare the loops their checks for negative ones.
_SLOPE = np.uint64(3)


@dataclass(frozen=True)
class Damping:
    """Rayleigh's: alpha M + beta K."""

    alpha: float = 0.0
    beta: float = 0.0


class Step(NamedTuple):
    """The constants of one step size. `new_share` weights the end of the step.

    The prediction is u + size v + u_rate a, and v + v_rate a. Then u, v and a follow from the
    change of w, by `u_per_w`, `v_per_w` and `a_per_w`. `rate` is 1 / size.
    """

    size: float
    rate: float
    new_share: float
    u_rate: float
    v_rate: float
    u_per_w: float
    v_per_w: float
    a_per_w: float
    mass_weight: float
    damper_weight: float
    rayleigh_alpha: float
    rayleigh_beta: float


class Motion(NamedTuple):
    """Displacement, velocity and acceleration, with a row per node."""

    u: Floats
    v: Floats
    a: Floats


class Inertia(NamedTuple):
    """M as 4 by 4 element matrices that act along each axis, and a diagonal; D by node.

    `is_vertical` says that only heights and their slopes move.
    """

    pairs: Indices
    elements: Floats
    points: Floats
    damped_nodes: Indices
    dampers: Floats
    is_vertical: bool = False


def step_constants(size: float, hht_alpha: float, damping: Damping) -> Step:
    return constants(float(size), hht_alpha, float(damping.alpha), float(damping.beta))


@routine
def constants(size: float, hht_alpha: float, alpha: float, beta: float) -> Step:
    """The coefficients of an HHT step of that size.

    `hht_alpha` lies in [-1/3, 0]; 0 is Newmark's average acceleration.

    A step of size 0 leads from any rest to the static equilibrium.
    """
    if size == 0.0:
        return Step(0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    new_share = 1.0 + hht_alpha
    u_gain = size * size * (1.0 - hht_alpha) * (1.0 - hht_alpha) / 4.0
    v_gain = size * (0.5 - hht_alpha)
    w_gain = new_share * (u_gain + beta * v_gain)
    damper_weight = new_share * v_gain / w_gain
    return Step(
        size,
        1.0 / size,
        new_share,
        size * size / 2.0 - u_gain,
        size - v_gain,
        u_gain / w_gain,
        v_gain / w_gain,
        1.0 / w_gain,
        1.0 / w_gain + alpha * damper_weight,
        damper_weight,
        alpha,
        beta,
    )


@routine
def predicted(step: Step, u: Any, v: Any, a: Any) -> tuple[Any, Any, Any, Any]:
    """u, v and w if the new acceleration were zero, and the velocity that the damping then sees.

    It takes numbers, arrays, or blocks of lanes.
    """
    u_change, v_change = step.size * v + step.u_rate * a, step.v_rate * a
    mean_v = v + step.new_share * v_change
    w = u + step.new_share * u_change + step.rayleigh_beta * mean_v
    return u + u_change, v + v_change, w, mean_v


def predict_plain(
    step: Step, motion: Motion, begun: Motion, inertia: Inertia, spare: Floats, b: Floats
) -> None:
    begun.u[:], begun.v[:], begun.a[:], mean_v = predicted(step, *motion)
    spare[:] = step.mass_weight * begun.a - step.rayleigh_alpha * mean_v
    b[:] = inertia.points * spare
    products = inertia.elements @ spare[inertia.pairs].reshape(-1, 4, 3)
    np.add.at(b, inertia.pairs, products.reshape(-1, 2, 6))
    damped = inertia.damped_nodes
    b[damped] += inertia.dampers * (step.damper_weight * begun.a[damped] - mean_v[damped])


@routine_for(predict_plain)
def predict(
    step: Step, motion: Motion, begun: Motion, inertia: Inertia, spare: Floats, b: Floats
) -> None:
    """Write the predicted u, v and w into `begun`, which may be `motion`, and the right side b."""
    u, v, a, z, sides = flat(motion.u), flat(motion.v), flat(motion.a), flat(spare), flat(b)
    for i in range(len(sides)):
        sides[i] = 0.0
    for index in range(len(inertia.damped_nodes)):
        for k in range(6):
            i = 6 * inertia.damped_nodes[index] + k
            _, _, w, mean_v = predicted(step, u[i], v[i], a[i])
            sides[i] = inertia.dampers[index, k] * (step.damper_weight * w - mean_v)
    new_u, new_v, new_w = flat(begun.u), flat(begun.v), flat(begun.a)
    for i in range(len(z)):
        new_u[i], new_v[i], w, mean_v = predicted(step, u[i], v[i], a[i])
        new_w[i], z[i] = w, step.mass_weight * w - step.rayleigh_alpha * mean_v
    points = flat(inertia.points)
    for i in range(len(z)):
        sides[i] += points[i] * z[i]
    for element in range(len(inertia.elements)):
        first, second, m = inertia.pairs[element, 0], inertia.pairs[element, 1], inertia.elements
        for k in range(2 * inertia.is_vertical, 3):
            near, far = np.uint64(6 * first + k), np.uint64(6 * second + k)
            p, q, r, s = z[near], z[near + _SLOPE], z[far], z[far + _SLOPE]
            for row, target in enumerate((near, near + _SLOPE, far, far + _SLOPE)):
                own = m[element, row]
                sides[target] += own[0] * p + own[1] * q + own[2] * r + own[3] * s


def correct_plain(step: Step, begun: Motion, w: Floats, motion: Motion) -> None:
    change = w - begun.a
    motion.u[:] = begun.u + step.u_per_w * change
    motion.v[:] = begun.v + step.v_per_w * change
    motion.a[:] = step.a_per_w * change


@routine_for(correct_plain)
def correct(step: Step, begun: Motion, w: Floats, motion: Motion) -> None:
    """Complete the step from its solution w, into `motion`, which may be `begun`."""
    old_u, old_v, old_w, solution = flat(begun.u), flat(begun.v), flat(begun.a), flat(w)
    u, v, a = flat(motion.u), flat(motion.v), flat(motion.a)
    for i in range(len(solution)):
        change = solution[i] - old_w[i]
        u[i], v[i] = old_u[i] + step.u_per_w * change, old_v[i] + step.v_per_w * change
        a[i] = step.a_per_w * change
