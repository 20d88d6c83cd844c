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

    def sweep(self, end: int, barrier: int) -> None:
        """One pass over the components that have not reached `end`."""


class Jacobi:
    """All step from what was known at the start. Tables go first: their future is known."""

    def __init__(self, ensemble: Ensemble, coupling: Coupling) -> None:
        members = ensemble.members
        self._groups = [[m for m in members if m.is_table], [m for m in members if not m.is_table]]
        self.sweeps = 0

    def step(self, start: int, end: int, barrier: int) -> None:
        self.sweep(end, barrier)

    def sweep(self, end: int, barrier: int) -> None:
        self.sweeps += 1
        for group in self._groups:
            # One that is at the end already may have been taken there by the compiled loop.
            for member in [m for m in group if m.advance(end, barrier) or m.tick == end]:
                member.publish()


class GaussSeidel:
    """Each steps in turn, and sees the results of those before it."""

    def __init__(self, ensemble: Ensemble, coupling: Coupling) -> None:
        self._members = ensemble.members
        self.sweeps = 0

    def step(self, start: int, end: int, barrier: int) -> None:
        self.sweep(end, barrier)

    def sweep(self, end: int, barrier: int) -> None:
        self.sweeps += 1
        for member in self._members:
            if member.advance(end, barrier):
                member.publish()


class Iterative(GaussSeidel):
    """Repeats Gauss-Seidel until the signals that run against its order stop changing."""

    def __init__(self, ensemble: Ensemble, coupling: Coupling) -> None:
        super().__init__(ensemble, coupling)
        self._ensemble, self.settings = ensemble, coupling.iteration
        feedback = ensemble.feedback
        links = ensemble.links[feedback]
        smooth = links["mode"] != exchange.SAMPLED
        # Interpolation of order 2 uses the producer's rate, so that must settle too.
        sources = links["sources"][smooth, :2]
        sources[links["order"][smooth] < 2, 1] = -1
        rows, orders = np.nonzero(sources >= 0)
        signals, first = np.unique(sources[rows, orders], return_index=True)
        self.unknowns = np.zeros(len(first), exchange.UNKNOWN)
        self.unknowns["signal"], self.unknowns["order"] = signals, orders[first]
        self.unknowns["link"] = feedback[smooth][rows[first]]
        # What no repeated signal reaches would only step to the same end again.
        reached = set(links["consumer"].tolist())
        for link in ensemble.links:
            if link["producer"] in reached:
                reached.add(link["consumer"])
        self.repeated = [ensemble.members[number] for number in sorted(reached)]
        for member in self.repeated:
            if not (member.own_steps.own or member.own_steps.grain):
                member.instance.expect_retakes(ITERATION_LEVEL)

    def step(self, start: int, end: int, barrier: int) -> None:
        if len(self.unknowns):
            self._ensemble.save(ITERATION_LEVEL, self.repeated)
        self.sweep(end, barrier)
        if len(self.unknowns):
            self.iterate(start, end, barrier)

    def iterate(self, start: int, end: int, barrier: int, is_compared: bool = False) -> None:
        """After the first pass, or after the second if that `is_compared` with its guess."""
        ensemble, settings, unknowns = self._ensemble, self.settings, self.unknowns
        accelerator = ACCELERATORS[settings.accelerator]()
        guess, residual = unknowns["guess"], unknowns["residual"]
        if not is_compared:
            size = ensemble.clock.seconds(end - start)
            exchange.take_guess(unknowns, ensemble.links, ensemble.values, size)
        for done in range(1 + is_compared, settings.max_iterations):
            if done > 1:
                guess[:] = accelerator.next_guess(guess.copy(), residual.copy())
            ensemble.rewind(ITERATION_LEVEL)
            exchange.give_guess(unknowns, ensemble.values)
            self.sweep(end, barrier)
            if exchange.compare_guess(unknowns, ensemble.values) <= settings.tolerance:
                return
        worst = int(np.abs(residual).argmax())
        link = ensemble.link_name(unknowns["link"][worst])
        raise StepTooLongError(
            f"the coupling did not converge at t = {ensemble.clock.time(start):.9g} s: after "
            f"{settings.max_iterations} iterations {link} still "
            f"changes by {abs(residual[worst]):.2g} of its size, against a tolerance of "
            f"{settings.tolerance:g}. Allow more iterations, or use iqn-ils"
        )


SCHEMES: dict[SchemeName, type[Scheme]] = {
    "jacobi": Jacobi,
    "gauss-seidel": GaussSeidel,
    "iterative": Iterative,
}
