"""The elastic forces beyond the linearised ones, for iteration with the constant factor.

Each member lags the quadratic part of its strain by one iteration, and takes its tension from the
strain that the last solution balanced. The tension of the raw displacement would be far off, since
the members are so stiff, and the iteration would diverge.
"""

import math
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.compiled import inner_kernel, kernel_for
from ..structure import ancf, assembly
from ..structure.network import Network


class CableTerms(NamedTuple):
    """By element and Gauss point. `lagged` has the quadratic strain and the change of tension."""

    pairs: Indices
    slopes: Floats
    tangents: Floats
    weights: Floats
    rigidity: Floats
    lagged: Floats


class BarTerms(NamedTuple):
    """The bars of a wire run, as the nonlinear step needs them.

    `preload` is negative in a dropper that hangs slack. `lagged` has the quadratic extension
    and the tension.
    """

    pairs: Indices
    directions: Floats
    lengths: Floats
    stiffness: Floats
    preload: Floats
    slackens: Flags
    lagged: Floats


def make_terms(network: Network) -> tuple[CableTerms, BarTerms]:
    cables, bars = network.cables, network.bars
    slopes, tangents, weights = ancf.gauss_points(cables, assembly.cable_coordinates(network))
    lengths, gradient = assembly.bar_geometry(network)
    return (
        CableTerms(
            cables.nodes,
            slopes,
            tangents,
            weights,
            cables.axial_stiffness,
            np.zeros((*weights.shape, 2)),
        ),
        BarTerms(
            bars.nodes,
            gradient[:, 1, :3].copy(),
            lengths,
            bars.stiffness,
            assembly.bar_preloads(network),
            bars.slackens,
            np.zeros((len(lengths), 2)),
        ),
    )


def subtract_cables_plain(terms: CableTerms, w: Floats, solved: bool, b: Floats) -> None:
    turn, rigidity = terms.slopes @ w[terms.pairs].reshape(-1, 4, 3), terms.rigidity[:, None]
    strain, change = terms.lagged[:, :, 0], terms.lagged[:, :, 1]
    if solved:
        change[:] = rigidity * ((terms.tangents * turn).sum(axis=2) + strain)
    strain[:] = (turn * turn).sum(axis=2) / 2
    pull = (rigidity * strain)[:, :, None] * terms.tangents + change[:, :, None] * turn
    forces = terms.slopes.mT @ (terms.weights[:, :, None] * pull)
    np.subtract.at(b, terms.pairs, forces.reshape(-1, 2, 6))


@kernel_for(subtract_cables_plain)
def subtract_cables(terms: CableTerms, w: Floats, solved: bool, b: Floats) -> None:
    """Take the forces at w off b. w is `solved` if it answers the last call, and else a guess."""
    slopes, tangents, lagged = terms.slopes, terms.tangents, terms.lagged
    turn = np.empty(3)
    for e in range(len(terms.pairs)):
        first, second, rigidity = terms.pairs[e, 0], terms.pairs[e, 1], terms.rigidity[e]
        for g in range(slopes.shape[1]):
            start, chord, end = slopes[e, g, 1], slopes[e, g, 2], slopes[e, g, 3]
            linear = square = 0.0
            for k in range(3):
                turn[k] = chord * (w[second, k] - w[first, k])
                turn[k] += start * w[first, k + 3] + end * w[second, k + 3]
                linear, square = linear + tangents[e, g, k] * turn[k], square + turn[k] ** 2
            if solved:
                lagged[e, g, 1] = rigidity * (linear + lagged[e, g, 0])
            lagged[e, g, 0] = square / 2.0
            along, across = rigidity * square / 2.0, lagged[e, g, 1]
            for k in range(3):
                pull = terms.weights[e, g] * (along * tangents[e, g, k] + across * turn[k])
                b[first, k] += chord * pull
                b[second, k] -= chord * pull
                b[first, k + 3] -= start * pull
                b[second, k + 3] -= end * pull


@inner_kernel
def subtract_bars(
    terms: BarTerms, w: Floats, solved: bool, b: Floats, offsets: Floats, pulls: Floats
) -> None:
    """Likewise. `offsets` become the extension of each dropper that is not linear in w.

    `pulls` are what held rigid droppers at their lengths in the last solution.
    """
    dropper = 0
    for bar in range(len(terms.pairs)):
        first, second, n = terms.pairs[bar, 0], terms.pairs[bar, 1], terms.directions[bar]
        rest, stiffness, preload = terms.lengths[bar], terms.stiffness[bar], terms.preload[bar]
        linear = square = 0.0
        for k in range(3):
            move = w[second, k] - w[first, k]
            linear, square = linear + n[k] * move, square + move * move
        length = math.sqrt(rest * rest + 2.0 * rest * linear + square)
        if solved:
            pull = pulls[dropper] if len(pulls) and terms.slackens[bar] else 0.0
            terms.lagged[bar, 1] = stiffness * (linear + terms.lagged[bar, 0]) + pull
        extra = terms.lagged[bar, 0] = (square - linear * linear) / (length + rest + linear)
        before, tension = preload, preload + terms.lagged[bar, 1]
        if terms.slackens[bar]:
            before, tension = max(before, 0.0), max(tension, 0.0)
            offsets[dropper], dropper = preload / stiffness + extra, dropper + 1
        for k in range(3):
            move = w[second, k] - w[first, k]
            force = stiffness * extra * n[k] + tension * ((rest * n[k] + move) / length - n[k])
            force -= before / rest * (move - linear * n[k])
            b[first, k] += force
            b[second, k] -= force
