"""Finds inputs and outputs that agree at time zero, while the FMUs are in initialisation mode.

For mechanical models that is their coupled static equilibrium. Passing values round the loop
diverges whenever a stiff model drives a soft one, so Newton's method closes it.
"""

from functools import partial

import numpy as np

from .ensemble import Ensemble
from .errors import SimulationError
from .system import Floats

_MAX_ITERATIONS = 40
_TOLERANCE = 1e-10
# Rounding in a stiff loop can keep the residual above the tolerance; this much is harmless.
_ACCEPTABLE = 1e-4
_PERTURBATION = 1e-6


def initialise(ensemble: Ensemble) -> None:
    for member in ensemble.members:
        variables = member.component.model.variables
        starts = {variables[name]: value for name, value in member.component.starts.items()}
        member.guarded(
            partial(member.instance.enter_initialisation, starts, ensemble.system.duration)
        )
    _close_loops(ensemble)
    for member in ensemble.members:
        member.guarded(member.instance.exit_initialisation)
        member.publish()


def _close_loops(ensemble: Ensemble) -> None:
    links = ensemble.links[ensemble.feedback]
    unknowns, first = np.unique(links["sources"][:, 0], return_index=True)

    def mismatch(guess: Floats) -> Floats:
        ensemble.values[unknowns, 0] = guess
        for member in ensemble.members:
            ensemble.copy_texts()
            member.evaluate()
            # Some FMUs compute nothing before initialisation ends, and show NaN until then.
            np.nan_to_num(member.instance.outputs, copy=False, nan=0.0, posinf=np.inf)
            member.publish()
        return ensemble.values[unknowns, 0] - guess

    guess, last_error = np.zeros(len(unknowns)), np.inf
    involved = np.zeros(len(unknowns), dtype=bool)
    smooth = np.array([ensemble.layout.signals[signal]["continuous"] for signal in unknowns], bool)
    for _ in range(_MAX_ITERATIONS):
        residual = mismatch(guess)
        size = np.maximum(links["size"][first], np.abs(guess))
        errors = np.abs(residual) / size
        error = errors.max(initial=0.0)
        if error < _TOLERANCE or last_error / 2 < error < _ACCEPTABLE:
            return
        last_error = error
        involved |= smooth & (errors > _TOLERANCE)
        nudges = _PERTURBATION * np.where(links["grows"][first], size + np.abs(residual), size)
        jacobian = -np.eye(len(guess))
        for column in np.flatnonzero(involved):
            nudged = guess.copy()
            nudged[column] += nudges[column]
            jacobian[:, column] = (mismatch(nudged) - residual) / nudges[column]
        scaled = jacobian * nudges / nudges[:, None]
        guess = guess - nudges * np.linalg.lstsq(scaled, residual / nudges, rcond=1e-13)[0]
    worst = ensemble.link_name(ensemble.feedback[first[errors.argmax()]])
    raise SimulationError(
        f"no consistent start was found at t = 0 s: the loop through {worst} does not close"
    )
