"""Coupling schemes: who steps when, within one communication step."""

from typing import Protocol

import numpy as np

from . import exchange
from .acceleration import ACCELERATORS
from .ensemble import Ensemble
from .errors import StepTooLongError
from .needs import SchemeName
from .system import Coupling

ITERATION_LEVEL = 0


class Scheme(Protocol):
    """Decides who steps when, within one communication step.

    `sweeps` counts the passes over the components so far.
    """

    sweeps: int

    def __init__(self, ensemble: Ensemble, coupling: Coupling) -> None: ...

    def step(self, start: int, end: int, barrier: int) -> None: ...


class Jacobi:
    """All step from what was known at the start. Tables go first: their future is known."""

    def __init__(self, ensemble: Ensemble, coupling: Coupling) -> None:
        members = ensemble.members
        self._groups = [[m for m in members if m.is_table], [m for m in members if not m.is_table]]
        self.sweeps = 0

    def step(self, start: int, end: int, barrier: int) -> None:
        self.sweeps += 1
        for group in self._groups:
            for member in [member for member in group if member.advance(end, barrier)]:
                member.publish()


class GaussSeidel:
    """Each steps in turn, and sees the results of those before it."""

    def __init__(self, ensemble: Ensemble, coupling: Coupling) -> None:
        self._members = ensemble.members
        self.sweeps = 0

    def step(self, start: int, end: int, barrier: int) -> None:
        self.sweeps += 1
        for member in self._members:
            if member.advance(end, barrier):
                member.publish()


class Iterative(GaussSeidel):
    """Repeats Gauss-Seidel until the signals that run against its order stop changing."""

    def __init__(self, ensemble: Ensemble, coupling: Coupling) -> None:
        super().__init__(ensemble, coupling)
        self._ensemble, self._settings = ensemble, coupling.iteration
        feedback = ensemble.feedback
        links = ensemble.links[feedback]
        smooth = links["mode"] != exchange.SAMPLED
        # Interpolation of order 2 uses the producer's rate, so that must settle too.
        sources = links["sources"][smooth, :2]
        sources[links["order"][smooth] < 2, 1] = -1
        rows, orders = np.nonzero(sources >= 0)
        self._unknowns, first = np.unique(sources[rows, orders], return_index=True)
        self._links, self._orders = feedback[smooth][rows[first]], orders[first]
        self._weights = np.zeros(len(first))
        # What no repeated signal reaches would only step to the same end again.
        reached = set(links["consumer"].tolist())
        for link in ensemble.links:
            if link["producer"] in reached:
                reached.add(link["consumer"])
        self._repeated = [ensemble.members[number] for number in sorted(reached)]

    def step(self, start: int, end: int, barrier: int) -> None:
        ensemble, settings = self._ensemble, self._settings
        if len(self._unknowns):
            ensemble.save(ITERATION_LEVEL, self._repeated)
        super().step(start, end, barrier)
        if not len(self._unknowns):
            return
        signals, weights, size = self._unknowns, self._weights, ensemble.clock.seconds(end - start)
        exchange.weigh(ensemble.links, self._links, self._orders, ensemble.values, size, weights)
        accelerator, newest = ACCELERATORS[settings.accelerator](), ensemble.values[:, 0]
        guess, residual = newest[signals] * weights, weights
        for _ in range(1, settings.max_iterations):
            ensemble.rewind(ITERATION_LEVEL)
            newest[signals] = guess / weights
            super().step(start, end, barrier)
            residual = newest[signals] * weights - guess
            if max(map(abs, residual.tolist())) <= settings.tolerance:
                return
            guess = accelerator.next_guess(guess, residual)
        worst = int(np.abs(residual).argmax())
        raise StepTooLongError(
            f"the coupling did not converge at t = {ensemble.clock.time(start):.9g} s: after "
            f"{settings.max_iterations} iterations {ensemble.link_name(self._links[worst])} still "
            f"changes by {abs(residual[worst]):.2g} of its size, against a tolerance of "
            f"{settings.tolerance:g}. Allow more iterations, or use iqn-ils"
        )


SCHEMES: dict[SchemeName, type[Scheme]] = {
    "jacobi": Jacobi,
    "gauss-seidel": GaussSeidel,
    "iterative": Iterative,
}
