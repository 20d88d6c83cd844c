"""The tables of a run with `wear`, by wire and rising chainage."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from ..folder import WEAR_FILES
from ..table_files import Row, Table, table_of, table_text, workbook
from .fatigue import BentWire, LoadedDropper
from .survey import Survey, WornWire

_PLACE = "wire run", "mast", "chainage [m]"


@dataclass
class MastWear:
    """What one wire run met from the middle of the span before a mast to that of the next.

    Of twin wires, the worse counts. `position` is where the wear is highest. `bent` has
    the highest strain.
    """

    wire_run: str
    mast: int
    max_wear: float = 0.0
    mean_wear: float = 0.0
    position: float = 0.0
    bent: BentWire | None = None
    droppers: list[LoadedDropper] = field(default_factory=list)


def by_mast(survey: Survey) -> list[MastWear]:
    """In the order of travel, one wire run after another."""
    masts, found = np.array(survey.route.masts), dict[tuple[str, int], MastWear]()
    for wire in survey.wires:
        nearest = ((masts[:-1] + masts[1:]) / 2).searchsorted(wire.x)
        for own in np.split(np.arange(len(nearest)), np.flatnonzero(np.diff(nearest)) + 1):
            key, wear = (wire.wire_run, int(nearest[own[0]])), wire.wear[own]
            row = found.setdefault(key, MastWear(*key))
            row.mean_wear = max(row.mean_wear, float(np.average(wear, weights=wire.lengths[own])))
            if wear.max() >= row.max_wear:
                row.max_wear, row.position = float(wear.max()), float(wire.x[own[wear.argmax()]])
    for bent in sorted(survey.bending, key=lambda own: own.strain):
        if near := found.get((bent.wire_run, survey.route.nearest_mast(bent.position))):
            near.bent = bent
    for dropper in survey.droppers:
        if near := found.get((dropper.wire_run, survey.route.nearest_mast(dropper.position))):
            near.droppers.append(dropper)
    return list(found.values())


def _mast_rows(survey: Survey) -> Iterator[Row]:
    route, rate, durations = survey.route, survey.spec.wire_rate, dict[int, list[float]]()
    for loss in (loss for own in survey.losses.values() for loss in own):
        durations.setdefault(route.nearest_mast(survey.loss_position(loss)), []).append(
            loss.duration
        )
    for own in by_mast(survey)[:: -1 if route.is_backward else 1]:
        lost = durations.get(own.mast, []) if own.max_wear else []
        yield {
            "wire run": own.wire_run,
            "mast": route.mast_names[own.mast],
            "chainage [m]": route.chainage(route.masts[own.mast]),
            "mean wear [1]": own.mean_wear,
            "max wear [1]": own.max_wear,
            "max wear at [m]": route.chainage(own.position) if own.max_wear else None,
            **({"max loss in 10000 passes [m2]": rate * own.max_wear} if rate else {}),
            "contact losses": len(lost),
            "longest contact loss [s]": max(lost, default=None),
            **_fatigue_cells(survey, own),
        }


def _fatigue_cells(survey: Survey, own: MastWear) -> Row:
    cells: Row = {}
    if survey.droppers:
        cells["slackenings"] = sum(x.slackenings for x in own.droppers)
        cells["max dropper force [N]"] = max((x.peak_force for x in own.droppers), default=None)
    if bent := own.bent:
        cells["max strain [1]"] = bent.strain
        cells["max strain at [m]"] = survey.route.chainage(bent.position)
        cells["strain"] = "beyond" if bent.strain > survey.spec.allowed_strain else "within"
    return cells


def _dropper_rows(survey: Survey) -> Iterator[Row]:
    step = -1 if survey.route.is_backward else 1
    for _, of_run in groupby(survey.droppers[::step], lambda own: own.wire_run):
        for own in sorted(of_run, key=lambda own: step * own.position):
            yield {
                "wire run": own.wire_run,
                "from mast": own.masts[0],
                "to mast": own.masts[1],
                "dropper": own.number,
                "chainage [m]": survey.route.chainage(own.position),
                "force at rest [N]": own.force,
                "peak force [N]": own.peak_force,
                "slackenings": own.slackenings,
                "compression [m]": own.compression,
            }


def _wire_table(survey: Survey) -> Table:
    route, rate = survey.route, survey.spec.wire_rate
    step = -1 if route.is_backward else 1
    wires: list[WornWire] = sorted(
        survey.wires, key=lambda own: (step * own.x[::step][0], own.name)
    )
    x = [place for own in wires for place in own.x[::step].tolist()]
    wear = [value for own in wires for value in own.wear[::step].tolist()]
    table: Table = {
        "wire run": [own.wire_run for own in wires for _ in own.x],
        "wire": [own.side for own in wires for _ in own.x],
        "mast": [route.mast_names[route.nearest_mast(place)] for place in x],
        "chainage [m]": [route.chainage(place) for place in x],
        "wear [1]": wear,
    }
    return table | ({"loss in 10000 passes [m2]": [rate * own for own in wear]} if rate else {})


def _strip_rows(survey: Survey) -> Iterator[Row]:
    rate = survey.spec.strip_rate
    for own in survey.strips:
        for y, wear in zip(own.y.tolist(), own.wear.tolist(), strict=True):
            if wear or abs(y) <= own.strip.length / 2:
                row = {"pantograph": own.strip.pantograph, "strip": own.strip.number}
                row |= {"to the left [m]": y, "wear [1]": wear}
                yield row | ({"loss in 10000 km [m]": rate * wear} if rate else {})


def _loss_rows(survey: Survey) -> Iterator[Row]:
    losses = [(loss, name) for name, own in survey.losses.items() for loss in own]
    for loss, name in sorted(losses, key=lambda x: x[0].start, reverse=survey.route.is_backward):
        place = survey.place(name, survey.loss_position(loss))
        yield {
            "pantograph": name,
            "mast": place.mast,
            "chainage [m]": place.chainage,
            "time [s]": loss.time,
            "duration [s]": loss.duration,
            "length [m]": abs(loss.end - loss.start),
        }


def wear_files(survey: Survey) -> dict[str, bytes]:
    """By name. The workbook leaves out the pieces of wire, of which a route has too many."""
    titles = "pantograph", "mast", "chainage [m]", "time [s]", "duration [s]", "length [m]"
    sheets = {
        "masts": table_of(_mast_rows(survey), *_PLACE),
        "strips": table_of(_strip_rows(survey), "pantograph", "strip", "to the left [m]"),
        "contact losses": table_of(_loss_rows(survey), *titles),
        "droppers": table_of(_dropper_rows(survey), "wire run", "from mast", "to mast"),
    }
    tables = _wire_table(survey), *sheets.values()
    texts = (table_text(table).encode(errors="replace") for table in tables)
    return dict(zip(WEAR_FILES, [*texts, workbook(sheets)], strict=True))
