"""Cuts the wires into segments: runs of plain nodes between two joints.

A joint is a node with anything but its two cable elements on it. Segments of one length stand side
by side in groups, as the vector lanes take them.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Flags, Indices
from .network import Network

# Longer ones would leave fewer joints, but lengthen a point load's path through the factor.
LONGEST = 24


class Segments(NamedTuple):
    """nodes: for each segment its left joint, its `lengths` inner nodes and its right joint.

    elements: those between them. ends: both joints. joints: all of them.
    """

    nodes: Indices
    elements: Indices
    ends: Indices
    lengths: Indices
    joints: Indices


def cut_segments(network: Network, held: Flags | None = None) -> Segments:
    """A node with a coordinate that is `held` is a joint too."""
    cables, count = network.cables.nodes, len(network.coordinates)
    is_joint = network.point_masses != 0.0
    if held is not None:
        is_joint |= held.any(axis=1)
    is_joint |= np.bincount(cables.ravel(), minlength=count) != 2
    is_joint[network.bars.nodes] = is_joint[network.springs.nodes] = True
    leaving = np.full(count, -1)
    leaving[cables[:, 0]] = np.arange(len(cables))
    following, pieces = np.where(is_joint, -1, leaving)[cables[:, 1]].tolist(), []
    for first in np.flatnonzero(is_joint[cables[:, 0]]).tolist():
        run = [first]
        while following[run[-1]] >= 0:
            run.append(following[run[-1]])
        parts = -(-len(run) // (LONGEST + 1))
        cuts = pairwise(len(run) * part // parts for part in range(parts + 1))
        pieces += [run[start:end] for start, end in cuts if end > start + 1]
    lengths = np.array([len(piece) - 1 for piece in pieces], dtype=np.int64)
    padded = [piece + piece[-1:] * (LONGEST + 2 - len(piece)) for piece in pieces]
    elements = np.array(padded, dtype=np.int64).reshape(-1, LONGEST + 2)
    nodes = np.hstack([cables[elements[:, :1], 0], cables[elements[:, :-1], 1]]).astype(np.int64)
    is_joint[:] = True
    is_joint[nodes[:, 1:-1][np.arange(LONGEST) < lengths[:, None]]] = False
    return Segments(nodes, elements, nodes[:, [0, -1]].copy(), lengths, np.flatnonzero(is_joint))


def side_by_side(lengths: Indices, width: int) -> Indices:
    """Groups of `width` segments of one length. -1 fills the last group of each length."""
    alike = (np.flatnonzero(lengths == length) for length in np.unique(lengths))
    lanes = [np.pad(same, (0, -len(same) % width), constant_values=-1) for same in alike]
    return np.concatenate([np.zeros(0, dtype=np.int64), *lanes]).reshape(-1, width)
