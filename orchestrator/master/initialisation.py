"""Finds inputs and outputs that agree at time zero, while the FMUs are in initialisation mode.

For mechanical models that is their coupled static equilibrium. Passing values round the loop
diverges whenever a stiff model drives a soft one, so Newton's method closes it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from .ensemble import Ensemble
from .errors import SimulationError
from .system import Floats

_MAX_ITERATIONS = 60
_TOLERANCE = 1e-10
# Rounding in a stiff loop can keep the residual above the tolerance; this much is harmless.
_ACCEPTABLE = 1e-4
_PERTURBATION = 1e-6
_ROUNDING_SLOPE = 1e-8
_DRIFTING = 0.1
_LONGEST_STRIDE = 16.0
_HALVINGS, _MOST_HALVINGS = 4, 30
# In the unknowns' sizes. A part that is out of contact would otherwise leap far past it.
_FIRST_REACH = 8.0


def initialise(ensemble: Ensemble) -> None:
    """The FMUs leave initialisation mode one by one.

    Some show a value only then. Those that are still in that mode are then brought to agree anew.
    """
    members, clock = ensemble.members, ensemble.clock
    for member in members:
        variables = member.component.model.variables
        starts = {variables[name]: value for name, value in member.component.starts.items()}
        times = clock.time(0), clock.time(member.own_steps.last)
        member.guarded(partial(member.instance.enter_initialisation, starts, *times))
    for link in ensemble.feedback[::-1]:
        ensemble.values[ensemble.links["sources"][link, 0], 0] = _start_value(ensemble, link)
    _agree(ensemble, 0)
    for number, member in enumerate(members):
        signals = np.unique(ensemble.links["sources"][ensemble.links["producer"] == number, 0])
        assumed = ensemble.values[signals, 0]
        member.guarded(member.instance.exit_initialisation)
        member.publish()
        changed = ~np.isclose(ensemble.values[signals, 0], assumed, rtol=_ACCEPTABLE, atol=1e-12)
        copies = [
            copy for copy in ensemble.layout.copies if copy.producer == number < copy.consumer
        ]
        if sum(map(ensemble.pass_on, copies)) or changed.any():
            _agree(ensemble, number + 1)
        for link in ensemble.feedback:
            connection = ensemble.layout.connections[link]
            is_hidden = not ensemble.system.variable(connection.source).readable_at_start
            if is_hidden and ensemble.links["sources"][link, 0] in signals[changed]:
                remark = (
                    f"its variable {connection.source.variable} cannot be read during "
                    f"initialisation, so {connection.target} started from another value"
                )
                member.remarks[remark] = 1


def _start_value(ensemble: Ensemble, link: int) -> float:
    """Its guess, or the signal that would leave the input as its FMU starts it."""
    connection = ensemble.layout.connections[link]
    if connection.guess is not None:
        return connection.guess
    target = connection.target
    return target.scale * float(ensemble.system.variable(target).start_value) + target.offset


def _agree(ensemble: Ensemble, first: int) -> None:
    """Among the members from `first` on. Values that are no signals go round until they stay."""
    copies = [copy for copy in ensemble.layout.copies if copy.consumer >= first]
    for _ in range(_MAX_ITERATIONS):
        _close_loops(ensemble, first)
        if not (changed := [copy for copy in copies if ensemble.pass_on(copy)]):
            return
    link = changed[0].connection
    raise _open_loop(ensemble, f"{link.source} -> {link.target}")


def _close_loops(ensemble: Ensemble, first_member: int) -> None:
    feedback = ensemble.feedback[ensemble.links["consumer"][ensemble.feedback] >= first_member]
    links, copies = ensemble.links[feedback], ensemble.layout.copies
    unknowns, first = np.unique(links["sources"][:, 0], return_index=True)

    def mismatch(guess: Floats) -> Floats:
        ensemble.values[unknowns, 0] = guess
        for number, member in enumerate(ensemble.members[first_member:], start=first_member):
            for copy in copies:
                if copy.producer < copy.consumer == number:
                    ensemble.pass_on(copy)
            member.evaluate()
            # Some FMUs compute nothing before initialisation ends, and show NaN until then.
            np.nan_to_num(member.instance.outputs, copy=False, nan=0.0, posinf=np.inf)
            member.publish()
        return ensemble.values[unknowns, 0] - guess

    smooth = ensemble.layout.signals["continuous"][unknowns] > 0
    loop = _Loop(mismatch, links["size"][first], links["grows"][first] > 0, smooth)
    if (worst := loop.solve(ensemble.values[unknowns, 0])) is not None:
        raise _open_loop(ensemble, ensemble.link_name(feedback[first[worst]]))


def _open_loop(ensemble: Ensemble, name: str) -> SimulationError:
    return SimulationError(
        f"no consistent start was found at t = {ensemble.clock.time(0):g} s: "
        f"the loop through {name} does not close"
    )


@dataclass(frozen=True)
class _Loop:
    """The equations of an algebraic loop at the start.

    mismatch(x) = 0, where only the `smooth` unknowns have derivatives.

    An unknown whose size `grows` has no scale but its own value.
    """

    mismatch: Callable[[Floats], Floats]
    sizes: Floats
    grows: NDArray[np.bool_]
    smooth: NDArray[np.bool_]

    def solve(self, guess: Floats) -> int | None:
        """Leaves the FMUs at the solution, or else returns the unknown that is furthest off."""
        last_error, stride, residual = np.inf, 1.0, self.mismatch(guess)
        reach = _FIRST_REACH
        for _ in range(_MAX_ITERATIONS):
            sizes = np.maximum(self.sizes, np.abs(guess))
            errors = np.abs(residual) / sizes
            error = errors.max(initial=0.0)
            if error < _TOLERANCE or last_error / 2 < error < _ACCEPTABLE:
                return None
            last_error, scale = error, sizes + self.grows * np.abs(residual)
            moved, jacobian = self._jacobian(guess, residual, scale, ~(errors < _TOLERANCE))
            left, slopes, right = np.linalg.svd(jacobian)
            real = slopes > max(_ROUNDING_SLOPE, 1e-9 * slopes[0])
            newton, wanted = -residual / scale, (residual / scale)[moved]
            newton[moved] = right[real].T @ (left[:, real].T @ wanted / slopes[real])
            # What Newton's step cannot reach is a drift, as of a part that has yet to touch.
            drift = np.abs(wanted - jacobian @ newton[moved]).max()
            if drift > _DRIFTING * np.abs(residual / scale).max():
                guess, stride = guess + stride * residual, min(2 * stride, _LONGEST_STRIDE)
                residual = self.mismatch(guess)
            else:
                if (leap := np.abs(newton[~self.grows]).max(initial=0.0)) > reach:
                    newton, reach = newton * reach / leap, 2 * reach
                guess, residual = self._descend(guess, -scale * newton, residual, scale)
                stride = 1.0
        return int(errors.argmax())

    def _jacobian(
        self, guess: Floats, residual: Floats, scale: Floats, off: NDArray[np.bool_]
    ) -> tuple[NDArray[np.bool_], Floats]:
        """Those that are off and all that they move, and the derivatives among them.

        Most signals are at rest and stay so, such as the thousands of a long line in the wind.
        """
        columns, done = {}, ~self.smooth
        while len(waiting := np.flatnonzero(off & ~done)):
            nudged = guess.copy()
            nudged[waiting[0]] += _PERTURBATION * scale[waiting[0]]
            column = (self.mismatch(nudged) - residual) / scale / _PERTURBATION
            columns[waiting[0]], done[waiting[0]], off = column, True, off | (column != 0.0)
        jacobian = -np.eye(int(off.sum()))
        for unknown, column in columns.items():
            jacobian[:, np.count_nonzero(off[:unknown])] = column[off]
        return off, jacobian

    def _descend(
        self, guess: Floats, step: Floats, residual: Floats, scale: Floats
    ) -> tuple[Floats, Floats]:
        """Halve the step until the mismatch falls. At a kink none may do, and then all is taken.

        While the mismatch is reversed, a root lies nearer, and so the halving goes on.
        """
        for halvings in range(_MOST_HALVINGS):
            new_residual = self.mismatch(nearer := guess + step / 2**halvings)
            old, new = residual / scale, new_residual / scale
            if new @ new < old @ old:
                return nearer, new_residual
            if halvings >= _HALVINGS and new @ old >= 0.0:
                break
        return guess + step, self.mismatch(guess + step)
