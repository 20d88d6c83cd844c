"""The rest of a network whose lengths are given, with droppers that may hang slack."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..structure import assembly
from ..structure.network import Network
from ..structure.segments import cut_segments
from .condensed import Condensed
from .shape_finding import NoShapeError, taut

_MAX_ITERATIONS = 25
_TOLERANCE = 1e-8
_LONGEST_MOVE = 2.0
_LEAST_STRIDE = 1 / 64


def rebalance(changed: Callable[[float], Network]) -> Network:
    """Of `changed(1)`, which is approached in stages if Newton's method cannot reach it at once."""
    done, stride = 0.0, 1.0
    shift = np.zeros_like(changed(0.0).coordinates)
    while True:
        share = min(done + stride, 1.0)
        start = changed(share)
        try:
            found = _newton(replace(start, coordinates=start.coordinates + shift))
        except NoShapeError:
            if (stride := stride / 4) < _LEAST_STRIDE:
                raise
            continue
        if share == 1.0:
            return found
        done, stride, shift = share, 2 * stride, found.coordinates - start.coordinates


def _newton(network: Network) -> Network:
    from scipy.sparse.linalg import splu

    segments = cut_segments(network, network.fixed)
    free, count = ~network.fixed[segments.joints].ravel(), len(network.cables.length)
    of_joints, no_groups = np.zeros(len(free)), (np.zeros(count, dtype=int), np.zeros((count, 12)))
    for _ in range(_MAX_ITERATIONS):
        condensed = Condensed(assembly.without_slack(network), segments, *no_groups)
        try:
            factor = splu(condensed.stiffness[:, free][free])
        except RuntimeError:
            break
        of_joints[free] = factor.solve(-condensed.imbalance[free])
        change = condensed.shifts(of_joints, np.zeros(1))
        if not (longest := np.abs(change).max()) < _LONGEST_MOVE:
            break
        network = replace(network, coordinates=network.coordinates + change)
        if longest < _TOLERANCE:
            return taut(network)
    raise NoShapeError(network)
