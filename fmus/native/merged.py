"""Packs several models and their connections into one FMU. merging.h is the other side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...models.numerics.arrays import Floats
from ...models.numerics.block import span
from ...models.numerics.core import DONE, Blueprint, Runner
from .. import ports
from ..core_slave import CoreSlave, as_port
from ..data import encode
from ..export import Particulars
from ..ports import Port
from .building import code_of
from .description import model_description
from .export import Native, pack, token_of
from .resources import resource_files

_SIGNAL = np.dtype([("part", "i8"), ("reference", "i8"), ("size", "f8"), ("guess", "f8")])


@dataclass(frozen=True)
class Member:
    """One of the models in a merged FMU, with the start values of its variables."""

    name: str
    slave: type[CoreSlave[Any]]
    data: object
    starts: Mapping[str, float]

    @cached_property
    def blueprint(self) -> Blueprint[Any, Any]:
        return self.slave.blueprint(self.data)

    @cached_property
    def variables(self) -> dict[str, Port]:
        groups = self.slave.declare(self.slave.layout(self.data))
        parameters = [as_port(parameter) for parameter in self.blueprint.parameters]
        return {port.name: port for port in ports.listed(groups, parameters, self.starts)}

    @cached_property
    def references(self) -> dict[str, int]:
        return {name: reference for reference, name in enumerate(self.variables)}


class Signal(NamedTuple):
    """A member's output. One that runs against their order has a size, and a value to start at."""

    member: int
    variable: str
    size: float = 0.0
    guess: float = 0.0


class Link(NamedTuple):
    """Signals for a value and its derivatives, and the inputs that take them, as in the master."""

    consumer: int
    mode: int
    order: int
    sources: Sequence[int]
    targets: Sequence[str]


class Tie(NamedTuple):
    """A variable of the merged FMU, and one of a member. Those with one target add up."""

    own: str
    member: int
    variable: str


@dataclass
class Merger:
    """Members in the order in which they step, and what the host sees of them.

    settings: parameters and inputs that pass to a member as they are.
    motions: displacements, each followed by its two rates among the variables on both sides.
    """

    members: list[Member]
    signals: list[Signal]
    links: list[Link]
    variables: list[Port] = field(default_factory=list)
    settings: list[Tie] = field(default_factory=list)
    motions: list[Tie] = field(default_factory=list)
    outputs: list[Tie] = field(default_factory=list)


@dataclass
class _Variables:
    """The ports of a merged FMU's own block, which holds nothing else."""

    values: Floats


def export_merged(
    merger: Merger, particulars: Particulars, destination: Path, native: Native
) -> None:
    """The members step by `particulars.step`, whatever steps the host takes."""
    name, members = destination.stem, merger.members
    runners = [Runner(member.blueprint, member.blueprint.parameters) for member in members]
    content = [(encode(member.data), member.starts) for member in members]
    token = token_of(name, content, merger.variables, particulars)

    def resources() -> Iterator[tuple[str, bytes]]:
        own = Blueprint(lambda *_: DONE, _Variables(np.zeros(len(merger.variables))), 0, span([]))
        yield from resource_files(Runner(own), merger.variables, token)
        yield "merger.bin", _tables(merger, particulars.step)
        for number, (member, runner) in enumerate(zip(members, runners, strict=True)):
            for file, part in resource_files(runner, list(member.variables.values()), token):
                yield f"part-{number}/{file}", part

    description = model_description(native.fmi, name, token, merger.variables, particulars)
    pack(name, description, resources(), [None, *map(code_of, runners)], destination, native)


def _tables(merger: Merger, step: float) -> bytes:
    members, own = merger.members, {port.name: n for n, port in enumerate(merger.variables)}
    signals = [(n, members[n].references[name], *rest) for n, name, *rest in merger.signals]
    links = [
        (
            *(link.consumer, link.mode, link.order),
            *_three(link.sources),
            *_three([members[link.consumer].references[name] for name in link.targets]),
        )
        for link in merger.links
    ]
    groups = merger.settings, merger.motions, merger.outputs
    ties = [(own[name], n, members[n].references[to]) for group in groups for name, n, to in group]
    names = b"".join(member.name.encode(errors="replace") + b"\0" for member in members)
    counts = [len(table) for table in (members, signals, links, *groups, names)]
    arrays = np.array(counts, np.int64), np.array(step), np.array(signals, _SIGNAL)
    tables = np.array(links, np.int64), np.array(ties, np.int64)
    return b"".join(array.tobytes() for array in (*arrays, *tables)) + names


def _three(numbers: Sequence[int]) -> list[int]:
    return [*numbers, -1, -1][:3]
