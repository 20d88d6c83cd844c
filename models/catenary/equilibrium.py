"""The rest of a network whose lengths are given, with droppers that may hang slack."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from . import assembly
from .network import Network
from .shape_finding import NoShapeError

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

    free = ~network.fixed.ravel()
    for _ in range(_MAX_ITERATIONS):
        matrix = assembly.stiffness(assembly.without_slack(network)).to_sparse()[:, free][free]
        change: Floats = np.zeros(free.shape)
        try:
            change[free] = splu(matrix).solve(-assembly.out_of_balance(network).ravel()[free])
        except RuntimeError:
            break
        if not (longest := np.abs(change).max()) < _LONGEST_MOVE:
            break
        network = replace(network, coordinates=network.coordinates + change.reshape(-1, 6))
        if longest < _TOLERANCE:
            return network
    raise NoShapeError(network)
