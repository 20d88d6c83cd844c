"""The contact wire's shape for any dropper lengths, by proper generalised decomposition.

As in Gregori's Paper A, 5.4, the line is linearised about its rest, and the lengths l are further
coordinates. The displacement is a sum of modes, each a shape times one function of each length.
The shapes lie in the span of the responses to the droppers' forces, and are found there.

A slack dropper acts as a taut one that is just short enough to carry nothing. Those lengths are
found when the model is evaluated, which replaces the paper's indicator functions.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.complementarity import solve_complementarity
from ..structure import assembly
from ..structure.network import NODE_DOFS, X, Z
from ..structure.wire_run import WireRun

_POINTS = 21
_TOLERANCE, _MODES_PER_DROPPER, _ALTERNATIONS, _SLACK_PASSES = 1e-7, 4, 6, 4


@dataclass(frozen=True)
class ParametricLine:
    """The contact wire's heights as a function of some droppers' lengths.

    `lengths` are those that may vary, as they were built, and `x` the wire's `nodes`.
    The other arrays cover the droppers of the neighbouring spans too, which may go slack.
    """

    lengths: Floats
    x: Floats
    nodes: Indices
    varied: Flags
    grid: Floats
    functions: Floats
    amplitudes: Floats
    rest: Floats
    responses: Floats
    flexibility: Floats
    droppers: Floats

    def heights(self, lengths: ArrayLike) -> Floats:
        """Of the contact wire at each x."""
        return self.rest + self.responses @ self._solve(lengths)[0]

    def slack(self, lengths: ArrayLike) -> Flags:
        return self._solve(lengths)[1][self.varied] > 0.0

    def pushes(self, lengths: ArrayLike) -> Floats:
        """The force between each varied dropper's ends that stands for its change of length."""
        return np.asarray(self._taut(self._changes(lengths))[self.varied])

    @property
    def reach(self) -> float:
        """How far a length may be from the one that was built."""
        return float(self.grid[-1] / 2)

    def _changes(self, lengths: ArrayLike) -> Floats:
        given, changes = np.asarray(lengths, dtype=float), np.zeros(len(self.varied))
        if given.shape != self.lengths.shape:
            raise ValueError(f"there are {len(self.lengths)} droppers, not {given.shape}")
        changes[self.varied] = given - self.lengths
        if not np.abs(changes).max() <= self.reach * (1 + 1e-9):
            raise ValueError(f"a length is over {self.reach:g} m from the one that was built")
        return changes

    def _solve(self, lengths: ArrayLike) -> tuple[Floats, Floats]:
        changes = self._changes(lengths)
        stiffness, spare = self.droppers[0], np.zeros(len(changes))
        coupling = np.diag(stiffness) - stiffness[:, None] * self.flexibility * stiffness
        for _ in range(_SLACK_PASSES):
            forces = self._taut(changes - spare)
            rates, preloads = _laws(self.droppers, changes - spare)
            tensions = preloads + rates * (self.flexibility @ forces)
            solve_complementarity(coupling, tensions - coupling @ spare, spare > 0.0, spare)
        return self._taut(changes - spare), spare

    def _taut(self, changes: Floats) -> Floats:
        cell = self.grid.searchsorted(changes).clip(1, _POINTS - 1) - 1
        share = (changes - self.grid[cell]) / (self.grid[1] - self.grid[0])
        below, above = (self.functions[:, np.arange(len(cell)), cell + end] for end in (0, 1))
        return (below + share * (above - below)).prod(axis=1) @ self.amplitudes


def _laws(droppers: Floats, changes: Floats) -> tuple[Floats, Floats]:
    """Stiffness, and tension at the ends' places of rest. `droppers` has the rows stiffness,
    tension and unstretched length; an infinite length keeps the stiffness as it is.
    """
    stiffness, tension, length = droppers
    softer = 1 + changes / length
    return stiffness / softer, (tension - stiffness * changes) / softer


def parametrise(
    run: WireRun, masts: Floats, chosen: Flags, reach: float, by_rigidity: bool
) -> ParametricLine:
    """The `chosen` droppers may change by `reach`. The grid is twice as wide, for slack ones."""
    from scipy.sparse.linalg import splu

    network, spans = run.network, run.droppers.spans
    near = (spans >= spans[chosen].min() - 1) & (spans <= spans[chosen].max() + 1)
    bars, free = np.flatnonzero(network.bars.slackens)[near], ~network.fixed.ravel()
    gradients = np.zeros((len(free), len(bars)))
    rows = assembly.pair_dofs(network.bars.nodes[bars])
    gradients[rows, np.arange(len(bars))[:, None]] = assembly.bar_geometry(network)[1][
        bars
    ].reshape(-1, 12)
    responses = np.zeros_like(gradients)
    responses[free] = splu(assembly.stiffness(network).to_sparse()[:, free][free]).solve(
        gradients[free]
    )
    flexibility, lengths = gradients.T @ responses, run.dropper_lengths[near]
    droppers = np.array(
        [
            network.bars.stiffness[bars],
            assembly.bar_preloads(network)[bars],
            lengths if by_rigidity else np.full(len(bars), np.inf),
        ]
    )
    grid = np.linspace(-2 * reach, 2 * reach, _POINTS)
    rates, preloads = _laws(droppers[:, :, None], grid)
    surplus = preloads - assembly.bar_tensions(network)[bars, None]
    functions, amplitudes = _separate(flexibility, rates - droppers[0, :, None], surplus)

    nodes = np.concatenate(run.chains())
    x, ends = network.coordinates[nodes, X], masts[[spans[near].min(), spans[near].max() + 1]]
    nodes = nodes[(x >= ends[0] - 1e-3) & (x <= ends[1] + 1e-3)]
    return ParametricLine(
        *(run.dropper_lengths[chosen], network.coordinates[nodes, X], nodes, chosen[near]),
        *(grid, functions, amplitudes, network.coordinates[nodes, Z]),
        *(responses[NODE_DOFS * nodes + Z], flexibility, droppers),
    )


def _separate(flexibility: Floats, stiffening: Floats, loads: Floats) -> tuple[Floats, Floats]:
    """Modes of a(l) in F (a + stiffening(l) F a + loads(l)) = 0, by greedy alternating directions.

    Row p of `stiffening` and `loads` is by the length of dropper p alone.
    """
    count = len(flexibility)
    functions, amplitudes = np.zeros((0, count, _POINTS)), np.zeros((0, count))
    # The loads are a sum of such modes too, each of which varies with one length.
    forcing = np.where(np.eye(count, dtype=bool)[:, :, None], loads, 1.0)
    for mode in range(_MODES_PER_DROPPER * count):
        own, sizes = np.ones((count, _POINTS)), []
        own[mode % count] = np.linspace(-1.0, 1.0, _POINTS) ** (1 + mode // count) - 0.3 * (
            mode >= count
        )
        known, stretches = (
            np.concatenate([forcing, functions]),
            np.vstack([np.zeros((count, count)), amplitudes @ flexibility]),
        )
        forces = np.vstack([np.eye(count), amplitudes])
        for _ in range(_ALTERNATIONS):
            own /= np.sqrt((own**2).mean(axis=1, keepdims=True))
            plain, weighted = (own * known).mean(axis=2), (own * known * stiffening).mean(axis=2)
            own_weighted = (own**2 * stiffening).mean(axis=1)
            pull = plain.prod(axis=1) @ forces + (_all_but_one(plain) * weighted * stretches).sum(
                axis=0
            )
            amplitude = np.linalg.solve(np.eye(count) + own_weighted[:, None] * flexibility, -pull)
            stretch = flexibility @ amplitude
            sizes.append(np.abs(stretch).max())
            if sizes[-1] < _TOLERANCE or len(sizes) == _ALTERNATIONS:
                break
            for length in range(count):
                plain[:, length], weighted[:, length], own_weighted[length] = 1.0, 0.0, 0.0
                others = _all_but_one(plain)
                even = (
                    others[:, length] * (forces @ stretch)
                    + (others * weighted * stretches) @ stretch
                )
                uneven = others[:, length] * stretches[:, length] * stretch[length]
                pull = even @ known[:, length] + stiffening[length] * (uneven @ known[:, length])
                energy = amplitude @ stretch + own_weighted @ stretch**2
                line = -pull / (energy + stiffening[length] * stretch[length] ** 2)
                own[length] = line = line / (np.sqrt((line**2).mean()) or 1.0)
                plain[:, length] = (line * known[:, length]).mean(axis=1)
                weighted[:, length] = (line * known[:, length] * stiffening[length]).mean(axis=1)
                own_weighted[length] = (line**2 * stiffening[length]).mean()
        if sizes[-1] >= _TOLERANCE:
            functions, amplitudes = (
                np.concatenate([functions, own[None]]),
                np.vstack([amplitudes, amplitude]),
            )
    return functions, amplitudes


def _all_but_one(factors: Floats) -> Floats:
    """Along each row, the product of all the other columns, some of which are zero."""
    padded = np.pad(factors, ((0, 0), (1, 1)), constant_values=1.0)
    return padded.cumprod(axis=1)[:, :-2] * padded[:, ::-1].cumprod(axis=1)[:, -3::-1]
