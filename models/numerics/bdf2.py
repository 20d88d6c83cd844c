"""The two-step backward differences of Arnold and Simeon, with steps of any size.

With r the ratio of the step h to the last one, a step is backward Euler's over the shorter time
h (1 + r) / (1 + 2 r), from the state x + (x - last x) r^2 / (1 + 2 r). So it is `hht`'s step with
other constants. The first has r = 0, and its error of h^2 leaves the order at two.
"""

from .arrays import Floats
from .hht import Step, constants
from .routines import routine, routine_for

# The step at which its period error (w h)^2 / 3 is that of Newmark's method, over Newmark's.
STEP_SHARE = 0.5


@routine
def weights(size: float, last_size: float) -> tuple[float, float]:
    """The share of the last change that `extrapolate` adds, and the size of Euler's step."""
    ratio = size / last_size if last_size else 0.0
    return ratio * ratio / (1.0 + 2.0 * ratio), size * (1.0 + ratio) / (1.0 + 2.0 * ratio)


@routine
def euler_constants(part: float, size: float, alpha: float, beta: float) -> Step:
    """Of backward Euler over `part` of a step of `size`, with Rayleigh's damping."""
    if size == 0.0:
        return constants(0.0, 0.0, alpha, beta)
    v_per_w = 1.0 / (part + beta)
    rate, u_per_w, a_per_w = 1.0 / size, part * v_per_w, v_per_w / part
    weight = a_per_w + alpha * v_per_w
    return Step(part, rate, 1.0, 0.0, 0.0, u_per_w, v_per_w, a_per_w, weight, v_per_w, alpha, beta)


def _extrapolate_plainly(share: float, state: Floats, past: Floats) -> None:
    state[:], past[:] = state + share * (state - past), state.copy()


@routine_for(_extrapolate_plainly)
def extrapolate(share: float, state: Floats, past: Floats) -> None:
    """Move a flat state on to where Euler's step starts, and keep what it was in `past`."""
    for i in range(len(past)):
        state[i], past[i] = state[i] + share * (state[i] - past[i]), state[i]
