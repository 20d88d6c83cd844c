"""A pantograph's passage for any lengths of some droppers (Gregori, Eq. 4.4).

With taut droppers and unbroken contact the motion is linear. A change of length l then acts as a
constant force a(l) between the dropper's ends, which the static model has in separated form. So

    u(t, l) = U_0(t) + sum over the droppers of U_p(t) a_p(l)

holds with the matrices of the line as built, and one time integration with a column for each
dropper gives every U. The paper finds its modes by alternating directions instead.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...numerics import hermite
from ...numerics.arrays import Flags, Floats, Indices
from ...numerics.hht import Damping
from ..structure import assembly
from ..structure.network import NODE_DOFS, Network, Z
from ..structure.wire_run import WireRun
from .parametric import ParametricLine

# Over k times the range: a shorter dropper is stiffer too, and the separated form is not exact.
_FORCE_MARGIN = 1.25
# Of a dropper's tension at rest. The model's own error could hide a slackening below this.
_LEAST_TENSION = 0.01


class NotLinearError(ValueError):
    """At these lengths a dropper slackens or the contact is lost, so the model does not hold."""


@dataclass(frozen=True)
class Passage:
    """A chain of masses, head first, that presses on the wire through a spring."""

    masses: Floats
    springs: Floats
    dampers: Floats
    uplift_force: float
    contact_stiffness: float
    start: float
    speed: float
    time: Floats


@dataclass(frozen=True)
class Response:
    """The contact force, raw and filtered, and the head's height.

    `mean` and `std` are the filtered force's in the analysis spans. `failure` says why the
    response does not hold, and is None if it does.
    """

    time: Floats
    position: Floats
    force: Floats
    filtered: Floats
    head_z: Floats
    mean: float
    std: float
    failure: str | None


@dataclass(frozen=True)
class ParametricResponse:
    """The passage as a function of the droppers' lengths. Histories have a column for each mode.

    `tensions` has what is left above the least one, with a row for each step and dropper that could
    be slack for some lengths. They are in the order of time, and `watched` has that step with the
    dropper's span and number.
    """

    line: ParametricLine
    time: Floats
    position: Floats
    analysed: Flags
    forces: Floats
    filtered: Floats
    heads: Floats
    tensions: Floats
    watched: Indices

    @property
    def lengths(self) -> Floats:
        return self.line.lengths

    def response(self, lengths: ArrayLike, *, check: bool = True) -> Response:
        """Without `check`, it is that of droppers and a contact that can both push and pull."""
        weights = np.r_[1.0, self.line.pushes(lengths)]
        force, filtered = self.forces @ weights, self.filtered @ weights
        failure = self._failure(force, self.tensions @ weights)
        if failure and check:
            raise NotLinearError(
                f"{failure}, so the parametric model does not hold: run these lengths directly"
            )
        inside, head = filtered[self.analysed], self.heads @ weights
        figures = float(inside.mean()), float(inside.std())
        return Response(self.time, self.position, force, filtered, head, *figures, failure)

    def _failure(self, force: Floats, tensions: Floats) -> str | None:
        """The first, as all that follows it is wrong."""
        events = [(step, "the contact is lost") for step in np.flatnonzero(force < 0)[:1]]
        events += [
            (step, f"dropper {number + 1} of span {span + 1} slackens, or nearly so,")
            for step, span, number in self.watched[tensions < 0][:1]
        ]
        if not events:
            return None
        step, what = min(events)
        return f"{what} at t = {self.time[step]:.3f} s"


@dataclass(frozen=True)
class LinearLine:
    """A wire run, with its `network` held against the motions that do not count."""

    run: WireRun
    network: Network
    stretching: bool
    damping: Damping
    hht_alpha: float


def parametrise_passage(
    static: ParametricLine,
    line: LinearLine,
    chosen: Flags,
    passage: Passage,
    analysed: tuple[float, float],
    low_pass: Callable[[Floats], Floats],
) -> ParametricResponse:
    """`static` is the model of the same `chosen` droppers, and `analysed` a stretch of the line."""
    bars, labels = line.run.dropper_bars, line.run.droppers
    stiffness = line.network.bars.stiffness[bars]
    spare = (1 - _LEAST_TENSION) * assembly.bar_tensions(line.network)[bars]
    largest = _FORCE_MARGIN * stiffness[chosen] * static.reach
    own_push = np.eye(len(bars))[:, chosen]
    forces, heads, tensions, watched = [], [], [], []
    for step, (force, head, stretch) in enumerate(_motion(line, chosen, passage)):
        tension = stiffness[:, None] * stretch + np.column_stack([spare, -own_push])
        at_risk = np.flatnonzero(tension[:, 0] < np.abs(tension[:, 1:]) @ largest)
        forces.append(force)
        heads.append(head)
        tensions.append(tension[at_risk])
        watched.append(
            np.c_[np.full(len(at_risk), step), labels.spans[at_risk], labels.numbers[at_risk]]
        )
    position = passage.start + passage.speed * passage.time
    return ParametricResponse(
        static,
        passage.time,
        position,
        (position >= analysed[0]) & (position <= analysed[1]),
        np.array(forces),
        np.column_stack([low_pass(column) for column in np.transpose(forces)]),
        np.array(heads),
        np.vstack(tensions).astype(np.float32),
        np.vstack(watched).astype(np.int32),
    )


def _motion(
    line: LinearLine, chosen: Flags, passage: Passage
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """At each time and for each mode: the contact force, the head's height and each dropper's
    stretch with its damping. Line and pantograph take HHT's step as one system.
    """
    from scipy import sparse
    from scipy.sparse.linalg import splu

    free = ~line.network.fixed.ravel()
    mass, damping, stiffness = _matrices(line, passage, free)
    size, head = mass.shape[0], free.sum()
    stretch = _stretching(line, free)
    stretch.resize(stretch.shape[0], size)
    loads = np.column_stack([np.zeros(size), stretch[np.flatnonzero(chosen)].T.toarray()])
    loads[-1, 0] = passage.uplift_force
    nominal = np.eye(loads.shape[1])[0]
    contacts = _contacts(line.run, passage, free, head)

    # The gap is rest + shape . u, and the force is minus the penalty times the gap.
    rows, shape, rest = next(contacts)
    penalty = passage.contact_stiffness
    spring = sparse.csr_array((shape, (0 * rows, rows)), (1, size))
    start = loads - penalty * rest * np.outer(spring.toarray(), nominal)
    u = splu((stiffness + penalty * spring.T @ spring).tocsc()).solve(start)
    v, a, force = np.zeros_like(u), np.zeros_like(u), -penalty * (rest * nominal + shape @ u[rows])
    yield force, u[head], stretch @ u

    h, alpha, creep = passage.time[1], line.hht_alpha, line.damping.beta
    new, u_gain, v_gain = 1 + alpha, (h * (1 - alpha)) ** 2 / 4, h * (0.5 - alpha)
    solve = splu((mass + new * (v_gain * damping + u_gain * stiffness)).tocsc()).solve
    right = np.zeros((size, len(nominal) + 1), order="F")
    for contact in contacts:
        old_u, old_v = u, v
        u, v = u + h * v + (h * h / 2 - u_gain) * a, v + (h - v_gain) * a
        resisting = damping @ (new * v - alpha * old_v) + stiffness @ (new * u - alpha * old_u)
        right[:, :-1], right[:, -1] = loads - resisting, 0.0
        right[rows, :-1] -= alpha * np.outer(shape, force)
        rows, shape, rest = contact
        right[rows, -1] = new * shape
        solved = solve(right)
        coasting, pushed = solved[:, :-1], solved[:, -1]
        gap = rest * nominal + shape @ (u[rows] + u_gain * coasting[rows])
        force = -gap / (1 / penalty + u_gain * shape @ pushed[rows])
        a = coasting + np.outer(pushed, force)
        u, v = u + u_gain * a, v + v_gain * a
        yield force, u[head], stretch @ (u + creep * v)


def _matrices(line: LinearLine, passage: Passage, free: Flags) -> list[Any]:
    """Mass, damping and stiffness of the line's free unknowns and then the pantograph's."""
    from scipy import sparse

    network, links = line.network, np.eye(len(passage.masses)) - np.eye(len(passage.masses), k=1)
    mass = assembly.mass(network).to_sparse()
    stiffness = assembly.stiffness(network, line.stretching).to_sparse()
    dampers = sparse.diags_array(assembly.dampers(network).ravel())
    parts = [
        (mass, np.diag(passage.masses)),
        (
            line.damping.alpha * mass + line.damping.beta * stiffness + dampers,
            links.T * passage.dampers @ links,
        ),
        (stiffness, links.T * passage.springs @ links),
    ]
    whole = [sparse.block_diag([x.tocsc()[free][:, free], chain], "csr") for x, chain in parts]
    for matrix in whole:
        matrix.eliminate_zeros()
    return whole


def _stretching(line: LinearLine, free: Flags) -> Any:
    """From the free unknowns to each dropper's stretch."""
    from scipy import sparse

    bars = line.run.dropper_bars
    gradients = assembly.bar_geometry(line.network)[1][bars].ravel()
    dofs = assembly.pair_dofs(line.network.bars.nodes[bars]).ravel()
    rows = np.arange(len(bars)).repeat(2 * NODE_DOFS)
    return sparse.csr_array((gradients, (rows, dofs)), shape=(len(bars), len(free)))[:, free]


def _contacts(
    run: WireRun, passage: Passage, free: Flags, head: int
) -> Iterator[tuple[Indices, Floats, float]]:
    """At each time: the unknowns that a unit force loads, those loads, and the height at rest."""
    (wire,), numbers = run.contact_wires, free.cumsum() - 1
    nodes, places = run.nodes(wire), run.x(wire)
    for x in passage.start + passage.speed * passage.time:
        element = int(np.clip(places.searchsorted(x) - 1, 0, len(nodes) - 2))
        share = (x - places[element]) / (places[element + 1] - places[element])
        shape = np.array(hermite.weights(share, run.network.cables.length[wire.elements[element]]))
        dofs = np.add.outer(NODE_DOFS * nodes[element : element + 2], [Z, Z + 3]).ravel()
        rest = float(shape @ run.network.coordinates.ravel()[dofs])
        yield np.r_[numbers[dofs][free[dofs]], head], np.r_[shape[free[dofs]], -1.0], rest
