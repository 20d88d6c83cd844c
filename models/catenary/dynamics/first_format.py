"""Reads the data of the first release, which had a line as one network."""

from dataclasses import dataclass, replace

import numpy as np

from ...numerics.arrays import Floats, Indices
from ..design.equipment import Role
from ..structure import assembly
from ..structure.line import Line
from ..structure.network import Network, X, Z
from ..structure.wire_run import HungDroppers, SteadyArms, StrungWire, Supports, WireRun, rows_of


@dataclass(frozen=True)
class FirstLine:
    """One network, whose members are numbered section after section.

    wires: the cable elements of each kind of wire of each section in turn.
    at_masts: for each inner mast, the node of each kind of wire.
    """

    network: Network
    wires: tuple[Indices, ...]
    masts: Floats
    at_masts: Indices
    arms: Indices
    stitches: Indices
    dropper_labels: Indices
    track: Floats

    def as_wire_runs(self) -> Line:
        kinds, nodes = self.at_masts.shape[1], self.network.cables.nodes
        sections = [self.wires[first : first + kinds] for first in range(0, len(self.wires), kinds)]
        starts = [int(nodes[wires[0]].min()) for wires in sections]
        stops = [
            min([n for n in starts if n > start] or [len(self.network.fixed)]) for start in starts
        ]
        names = [str(sorted(starts).index(start) + 1) for start in starts]
        return Line(tuple(map(self._run, names, sections, starts, stops)), self.masts)

    def _run(self, name: str, wires: tuple[Indices, ...], start: int, stop: int) -> WireRun:
        """The section with the nodes from `start` to `stop`."""
        whole, pulls = self.network, assembly.cable_pulls(self.network)

        def inside(nodes: Indices) -> Indices:
            return np.flatnonzero((nodes >= start) & (nodes < stop))

        cables, bars = inside(whole.cables.nodes[:, 0]), inside(whole.bars.nodes[:, 0])
        members = {"cables": cables, "bars": bars, "springs": inside(whole.springs.nodes)}
        tables = {key: rows_of(getattr(whole, key), rows) for key, rows in members.items()}
        by_node = "coordinates", "fixed", "point_masses", "loads"
        network = Network(
            **{key: getattr(whole, key)[start:stop] for key in by_node},
            **{key: replace(table, nodes=table.nodes - start) for key, table in tables.items()},
        )
        inner = inside(self.at_masts[:, 0])
        ends = [[whole.cables.nodes[wire[end], end] for wire in wires] for end in (0, -1)]
        nodes = np.vstack([ends[0], self.at_masts[inner], ends[1]]) - start
        first = np.abs(self.masts - network.coordinates[nodes[0, 0], X]).argmin()
        masts = first + np.arange(len(nodes))
        is_anchor = np.isin(masts, masts[[0, -1]])
        in_running = ~is_anchor | np.isin(masts, [0, len(self.masts) - 1])
        heights = network.coordinates[nodes[:, 0], Z]
        labels = self.dropper_labels[inside(whole.bars.nodes[whole.bars.slackens, 0])]
        return WireRun(
            name,
            network,
            tuple(
                StrungWire(Role(n), w - cables[0], float(pulls[w[0]])) for n, w in enumerate(wires)
            ),
            Supports(
                masts.astype(str), masts, self.masts[masts], heights, is_anchor, in_running, nodes
            ),
            np.ones(len(cables)),
            SteadyArms(
                bars.searchsorted(self.arms[inner]), 1 + np.arange(len(inner)), inner + np.inf
            ),
            HungDroppers(labels[:, 0], labels[:, 1], labels[:, 0] >= 0, np.zeros(labels.shape)),
            np.flatnonzero(np.isin(bars, self.stitches)),
            track=self.track,
        )
