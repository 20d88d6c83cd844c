"""A rigid or flexible body from its section of a scenario, with modes from beams or from a file."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from ....models.errors import DesignError
from ....models.multibody import beams, design
from ....models.numerics.arrays import Floats
from ...errors import InputError
from ...scenario.origin import Problem
from ...scenario.schema.multibody import Body, Flexible
from ...scenario.tables.columns import Column
from ...scenario.tables.reader import read_table

_SHAPES = "ux", "uy", "uz", "rx", "ry", "rz"
_COLUMNS = (
    Column("mode", required=True),
    Column("frequency", "Hz", names=("freq", "f"), required=True),
    *(Column(axis, "m", required=True) for axis in "xyz"),
    *(Column(shape, required=True) for shape in _SHAPES),
    Column("mass", "kg"),
)
_RIGID_BELOW = 0.5
_HEAVIEST_MODE = 100.0
_MEAN_AXIS_TOLERANCE = 0.05


def body_data(name: str, spec: Body) -> design.Body:
    from scipy.spatial.transform import Rotation

    flexible, modes = spec.flexible, None
    if flexible and flexible.file:
        modes = _read_modes(flexible.file, flexible)
        evenly = (spec.mass or 0.0) * (modes.shapes[:, :, :3] ** 2).sum(axis=2).mean(axis=1).min()
        if evenly > _HEAVIEST_MODE:
            raise Problem(
                ("flexible", "file"),
                f"has modal masses of about {evenly:.2g} kg on this body: scale its shapes to 1 kg",
            )
    elif flexible:
        reduced = _reduce(flexible)
        if spec.mass is None:
            centre = tuple(reduced.centre.tolist())
            return design.Body(name, reduced.mass, centre, reduced.inertia, reduced.modes)
        modes = reduced.modes
    assert spec.mass and spec.centre and spec.inertia
    axes = Rotation.from_euler("xyz", spec.orientation).as_matrix()
    inertia = axes @ np.diag(spec.inertia) @ axes.T
    return design.Body(name, spec.mass, tuple(spec.centre), inertia, modes)


def _reduce(spec: Flexible) -> beams.Reduced:
    names, members = list(spec.nodes), []
    for index, beam in enumerate(spec.beams or []):
        section = beams.Section(
            beam.mass, beam.polar_inertia, beam.EA, beam.GJ, beam.EI_vertical, beam.EI_lateral
        )
        for first, last in pairwise(beam.nodes):
            if np.allclose(spec.nodes[first], spec.nodes[last], rtol=0, atol=1e-4):
                raise Problem(
                    ("flexible", "beams", index, "nodes"), f"has {first} and {last} at one point"
                )
            members.append((names.index(first), names.index(last), section))
    joined = {members[0][0]}
    for _ in members:
        joined.update(*(member[:2] for member in members if joined & set(member[:2])))
    if loose := [name for number, name in enumerate(names) if number not in joined]:
        raise Problem(("flexible", "nodes", loose[0]), "is not joined to the rest by any beam")
    point_masses = np.array([spec.point_masses.get(name, 0.0) for name in names])
    frame = beams.Frame(np.array(list(spec.nodes.values())), members, point_masses, spec.elements)
    try:
        return beams.reduce_frame(frame, spec.modes, spec.damping_ratio)
    except DesignError as error:
        raise Problem(("flexible", error.field), error.cause) from None


def _read_modes(path: Path, spec: Flexible) -> design.Modes:
    """A row for each node of each mode. Modes of rigid motion are passed over."""
    columns = read_table(path, _COLUMNS, check_spelling=False)
    places, shapes = (
        np.column_stack([columns[name] for name in names]) for names in ("xyz", _SHAPES)
    )
    modes = [np.flatnonzero(columns["mode"] == number) for number in np.unique(columns["mode"])]
    for rows in modes:
        if len(rows) != len(modes[0]) or not np.allclose(places[rows], places[modes[0]]):
            raise InputError(
                f"{columns.place(rows[0])} starts a mode with other nodes than the first"
            )
    modes = [rows for rows in modes if columns["frequency"][rows[0]] > _RIGID_BELOW]
    if not modes:
        raise InputError(f"{path} has no mode above {_RIGID_BELOW} Hz")
    kept = np.array(sorted(modes, key=lambda rows: columns["frequency"][rows[0]])[: spec.modes])
    if "mass" in columns:
        _check_mean_axes(path, places[kept[0]], columns["mass"][kept[0]], shapes[kept])
    return design.Modes(
        places[kept[0]], columns["frequency"][kept[:, 0]], shapes[kept], spec.damping_ratio
    )


def _check_mean_axes(path: Path, nodes: Floats, masses: Floats, shapes: Floats) -> None:
    """A free-free mode of unit modal mass carries no momentum, and no angular momentum."""
    arms = nodes - masses @ nodes / masses.sum()
    momenta = masses[:, None] * shapes[:, :, :3]
    drift = np.linalg.norm(momenta.sum(axis=1), axis=1) / np.sqrt(masses.sum())
    spin = np.linalg.norm(np.cross(arms, momenta).sum(axis=1), axis=1)
    worst = np.maximum(drift, spin / np.sqrt(masses @ (arms**2).sum(axis=1)))
    modal_masses = (momenta * shapes[:, :, :3]).sum(axis=(1, 2))
    if worst.max() > _MEAN_AXIS_TOLERANCE or modal_masses.max() > 1.2:
        raise InputError(
            f"{path} does not hold free-free modes with a modal mass of 1 kg: "
            f"by its column `mass`, up to {worst.max():.0%} of a mode is rigid motion, "
            f"and a modal mass is {modal_masses.max():.3g} kg"
        )
