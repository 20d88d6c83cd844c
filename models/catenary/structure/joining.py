"""Several wire runs as one network, for what needs a single matrix."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from .network import Network
from .wire_run import SteadyArms, Supports, WireRun

Table = TypeVar("Table")


def joined(runs: Sequence[WireRun]) -> WireRun:
    """Nodes, cables and bars are numbered run after run. It has no supports and no track."""
    networks = [run.network for run in runs]
    nodes, cables, bars = np.cumsum(
        [(0, 0, 0), *((len(n.fixed), len(n.cables.mass), len(n.bars.mass)) for n in networks)], 0
    ).T

    def members(name: str) -> Any:
        tables = (getattr(network, name) for network in networks)
        return _stacked(
            [replace(t, nodes=t.nodes + n) for t, n in zip(tables, nodes, strict=False)]
        )

    def by_node(name: str) -> Any:
        return np.concatenate([getattr(network, name) for network in networks])

    network = Network(
        *map(by_node, ("coordinates", "fixed", "point_masses", "loads")),
        *map(members, ("cables", "bars", "springs")),
    )
    wires = (
        replace(wire, elements=wire.elements + first)
        for run, first in zip(runs, cables, strict=False)
        for wire in run.wires
    )
    arms: list[SteadyArms] = [
        replace(run.arms, bars=run.arms.bars + first)
        for run, first in zip(runs, bars, strict=False)
    ]
    return WireRun(
        "",
        network,
        tuple(wires),
        Supports(nodes=np.zeros((0, sum(len(run.wires) for run in runs)), dtype=int)),
        np.concatenate([run.diameters for run in runs]),
        _stacked(arms),
        _stacked([run.droppers for run in runs]),
        np.concatenate([run.stitches + first for run, first in zip(runs, bars, strict=False)]),
    )


def _stacked(tables: list[Table]) -> Table:
    first: Any = tables[0]
    columns = (np.concatenate([getattr(t, part.name) for t in tables]) for part in fields(first))
    return type(tables[0])(*columns)
