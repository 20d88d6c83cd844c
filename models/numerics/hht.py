"""The Hilber-Hughes-Taylor step of M a + (alpha M + beta K + D) v + K u = f, D diagonal.

The unknown is w, the vector that K multiplies: u + beta v, weighted between both ends of the step.
The right-hand side then needs one product with the cheap M and none with K:

    (mass_weight M + damper_weight D + K) w = f + M (...) + D (...)
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Indices
from .compiled import kernel_for, kernel_part


@dataclass(frozen=True)
class Damping:
    alpha: float = 0.0
    beta: float = 0.0


class Step(NamedTuple):
    """The constants of one step size. `new_share` weights the end of the step."""

    size: float
    new_share: float
    u_gain: float
    v_gain: float
    w_gain: float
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
    """M as 4 by 4 element matrices that act along each axis and point masses; D by node.

    `is_vertical` says that only heights and their slopes move.
    """

    pairs: Indices
    elements: Floats
    points: Floats
    damped_nodes: Indices
    dampers: Floats
    is_vertical: bool = False


def step_constants(size: float, hht_alpha: float, damping: Damping) -> Step:
    """`hht_alpha` lies in [-1/3, 0]; 0 is Newmark's average acceleration."""
    new_share = 1 + hht_alpha
    u_gain = size**2 * (1 - hht_alpha) ** 2 / 4
    v_gain = size * (0.5 - hht_alpha)
    w_gain = new_share * (u_gain + damping.beta * v_gain)
    damper_weight = new_share * v_gain / w_gain
    mass_weight = 1 / w_gain + damping.alpha * damper_weight
    return Step(
        size,
        new_share,
        u_gain,
        v_gain,
        w_gain,
        mass_weight,
        damper_weight,
        damping.alpha,
        damping.beta,
    )


def predict_plain(step: Step, motion: Motion, inertia: Inertia, spare: Floats, b: Floats) -> None:
    u, v, a = motion
    u_change = step.size * v + (step.size**2 / 2 - step.u_gain) * a
    v_change = (step.size - step.v_gain) * a
    mean_v = v + step.new_share * v_change
    a[:] = u + step.new_share * u_change + step.rayleigh_beta * mean_v
    u += u_change
    v += v_change
    spare[:] = step.mass_weight * a - step.rayleigh_alpha * mean_v
    b[:] = 0.0
    b[:, :3] = inertia.points[:, None] * spare[:, :3]
    products = inertia.elements @ spare[inertia.pairs].reshape(-1, 4, 3)
    np.add.at(b, inertia.pairs, products.reshape(-1, 2, 6))
    damped = inertia.damped_nodes
    b[damped] += inertia.dampers * (step.damper_weight * a[damped] - mean_v[damped])


@kernel_part
def _add_mass_product(
    elements: Floats, pairs: Indices, element: int, k: int, x: Floats, b: Floats
) -> None:
    first, second, m = pairs[element, 0], pairs[element, 1], elements[element]
    p, q, r, s = x[first, k], x[first, k + 3], x[second, k], x[second, k + 3]
    b[first, k] += m[0, 0] * p + m[0, 1] * q + m[0, 2] * r + m[0, 3] * s
    b[first, k + 3] += m[0, 1] * p + m[1, 1] * q + m[1, 2] * r + m[1, 3] * s
    b[second, k] += m[0, 2] * p + m[1, 2] * q + m[2, 2] * r + m[2, 3] * s
    b[second, k + 3] += m[0, 3] * p + m[1, 3] * q + m[2, 3] * r + m[3, 3] * s


@kernel_for(predict_plain)
def predict(step: Step, motion: Motion, inertia: Inertia, spare: Floats, b: Floats) -> None:
    """Advance u and v as if the new acceleration were zero, and write the right-hand side b.

    Until `correct`, `motion.a` holds the w that goes with them.
    """
    u_rate, v_rate = step.size**2 / 2 - step.u_gain, step.size - step.v_gain
    u, v, a, z = motion.u.ravel(), motion.v.ravel(), motion.a.ravel(), spare.ravel()
    damped_v = np.empty((len(inertia.damped_nodes), 6))
    for index, node in enumerate(inertia.damped_nodes):
        for k in range(6):
            damped_v[index, k] = motion.v[node, k] + step.new_share * v_rate * motion.a[node, k]
    for i in range(len(u)):
        u_change, v_change = step.size * v[i] + u_rate * a[i], v_rate * a[i]
        mean_v = v[i] + step.new_share * v_change
        a[i] = u[i] + step.new_share * u_change + step.rayleigh_beta * mean_v
        u[i] += u_change
        v[i] += v_change
        z[i] = step.mass_weight * a[i] - step.rayleigh_alpha * mean_v
    spare, b, elements = spare.reshape(-1, 6), b.reshape(-1, 6), inertia.elements.reshape(-1, 4, 4)
    for node in range(len(b)):
        for k in range(3):
            b[node, k], b[node, k + 3] = inertia.points[node] * spare[node, k], 0.0
    if inertia.is_vertical:
        for element in range(len(elements)):
            _add_mass_product(elements, inertia.pairs, element, 2, spare, b)
    else:
        for element in range(len(elements)):
            for k in range(3):
                _add_mass_product(elements, inertia.pairs, element, k, spare, b)
    for index, node in enumerate(inertia.damped_nodes):
        for k in range(6):
            drive = step.damper_weight * motion.a[node, k] - damped_v[index, k]
            b[node, k] += inertia.dampers[index, k] * drive


def correct_plain(step: Step, motion: Motion, w: Floats) -> None:
    u, v, a = motion
    a[:] = (w - a) / step.w_gain
    u += step.u_gain * a
    v += step.v_gain * a


@kernel_for(correct_plain)
def correct(step: Step, motion: Motion, w: Floats) -> None:
    """Complete the step from its solution w."""
    u, v, a, solution = motion.u.ravel(), motion.v.ravel(), motion.a.ravel(), w.ravel()
    scale = 1.0 / step.w_gain
    for i in range(len(u)):
        a[i] = (solution[i] - a[i]) * scale
        u[i] += step.u_gain * a[i]
        v[i] += step.v_gain * a[i]
