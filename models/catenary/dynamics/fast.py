"""Makes a wire run into the page that the fast step works on. `PlainRun` is the plain version."""

import numpy as np

from ...numerics import hht
from ...numerics.arrays import Floats, Indices
from ...numerics.block import blank, span
from ...numerics.lanes import LANES
from ..contact import strips as contact
from ..contact.members import hanging_loads, make_contacts, make_members
from ..contact.unilateral import Slack, make_responses
from ..structure import assembly
from ..structure.cholesky import assembled, is_vertical
from ..structure.elimination import Pattern, by_column, eliminate
from ..structure.network import NODE_DOFS, Network
from ..structure.segments import LONGEST, Segments, cut_segments
from . import sweep
from .factors import SIZES_KEPT, Factors
from .fast_step import FastRun, Joints, Wires
from .grouping import make_groups, table_rows
from .kinematics import restrained
from .plain import Catenary, inertia
from .reach import moved
from .stations import Stations
from .window import Window

# Beyond any shift of the wire along the track, by which a contact's place differs from its strip's.
_REACH = 0.5


def make_page(catenary: Catenary, number: int, rows: Indices) -> tuple[FastRun, Indices]:
    """The page of a run, and its number for each of the run's nodes. For `rows`, see `FastRun`."""
    run, kinematics, strips = catenary.line.runs[number], catenary.kinematics, catenary.strips
    network, watched = restrained(run, kinematics), catenary.watched(run).ravel()
    held = np.zeros_like(network.fixed)
    held[watched] = True
    segments = cut_segments(network, held)
    order = eliminate(assembly.element_pairs(network), segments)
    new, old, pattern = order.column_of.astype(np.int64), order.nodes, by_column(order)
    segments = segments._replace(nodes=new[segments.nodes], ends=new[segments.ends])
    whole = inertia(network)._replace(is_vertical=kinematics.is_vertical)
    dofs = sweep.PLANAR if kinematics.is_vertical and not catenary.wind_stations else sweep.SPATIAL
    groups = make_groups(segments, pattern, whole.elements, dofs)

    masts = catenary.line.running_masts
    contacts = make_contacts(run, masts, catenary.contact, strips, catenary.transition)
    contacts = contacts._replace(nodes=new[contacts.nodes], coordinates=network.coordinates[old])
    count = len(contacts.state)
    members = make_members(network, run, count, len(contacts.samples))
    members = members._replace(pairs=new[members.pairs].astype(np.uint32))
    slack = Slack(run.dropper_x, run.droppers.is_first, np.zeros(len(run.dropper_x)))
    window, unfinished = _make_window(segments, contacts), np.zeros(1)
    spread, chains = catenary.coverage.spread(number, run), [run.nodes(w) for w in run.wires]
    memory = [unfinished, window.listed, window.changes, members.force, slack.was_slack]
    past = np.zeros(
        catenary.is_bdf2 * (1 + groups.extra.size + 2 * NODE_DOFS * len(segments.joints))
    )
    page = FastRun(
        number=number + 1,
        damping=np.array([run.damping.alpha, run.damping.beta] if run.damping else [np.nan] * 2),
        pattern=pattern,
        groups=groups,
        factors=_make_factors(network, kinematics.stretching, order, table_rows(groups)),
        joints=_make_joints(network, whole, spread, old[len(old) - len(segments.joints) :]),
        window=window,
        contacts=contacts,
        members=members,
        responses=make_responses(pattern, members, blank),
        slack=slack,
        track=run.track,
        placed=np.zeros((count, contact.STRIP_COLUMNS)),
        reported=np.zeros((count, contact.COLUMNS)),
        watched=new[watched],
        rises=np.zeros(len(watched)),
        rows=rows.astype(np.int64),
        stations=moved(spread, groups.places[new], LANES),
        wires=Wires(
            np.cumsum([0, *map(len, chains)]),
            new[np.concatenate(chains)],
            np.concatenate([run.x(wire) for wire in run.wires]),
        ),
        channels=catenary.channels[number],
        gauges=catenary.gauges(number),
        unfinished=unfinished,
        past=past,
        memory=span([*memory, contacts.state, past]),
        loads=np.zeros(network.coordinates.shape),
        spare_lanes=blank(groups.extra.shape),
    )
    return page, new


def _make_factors(network: Network, stretching: bool, order: Pattern, rows: int) -> Factors:
    matrix = assembly.stiffness(network, stretching)
    stiffness = assembled(order, matrix.pairs, matrix.blocks, matrix.diagonal)
    points = network.point_masses[:, None] * [1.0, 0.0]
    return Factors(
        stiffness,
        assembled(order, matrix.pairs, assembly.element_masses(network), points),
        assembly.dampers(network)[order.nodes],
        ~network.fixed[order.nodes],
        np.zeros((SIZES_KEPT, 2)),
        np.zeros(SIZES_KEPT, dtype=np.int64),
        blank((SIZES_KEPT, *stiffness.shape)),
        blank((SIZES_KEPT, len(stiffness) * is_vertical(network.fixed), 2, 2)),
        blank((SIZES_KEPT, rows, LANES)),
    )


def _make_joints(network: Network, whole: hht.Inertia, spread: Stations, nodes: Indices) -> Joints:
    """`nodes` are the network's that are joints, in their order."""
    number_of = np.full(len(network.coordinates), -1)
    number_of[nodes] = np.arange(len(nodes))
    between = (number_of[whole.pairs] >= 0).all(axis=1)
    own = hht.Inertia(
        number_of[whole.pairs[between]].astype(np.uint32),
        whole.elements[between],
        whole.points[nodes],
        number_of[whole.damped_nodes],
        whole.dampers,
        whole.is_vertical,
    )
    begun, spare = np.zeros((4, len(nodes), NODE_DOFS)), np.zeros((len(nodes), NODE_DOFS))
    weights: Floats = hanging_loads(network)[nodes]
    stations = moved(spread, NODE_DOFS * number_of, 1)
    return Joints(own, begun, weights if weights.any() else weights[:0], spare, stations)


def _make_window(segments: Segments, contacts: contact.Contacts) -> Window:
    segment_of = np.full(len(contacts.coordinates), -1)
    inner = np.arange(1, LONGEST + 1) <= segments.lengths[:, None]
    segment_of[segments.nodes[:, 1:-1][inner]] = inner.nonzero()[0]
    reach, x = _REACH + float(np.abs(contacts.samples[:, 0]).max()), np.sort(contacts.x)
    nodes = (x.searchsorted(x + 2 * reach) - np.arange(len(x))).max() + 3
    most = min(len(contacts.state) * (nodes // 2 + 1), len(segments.lengths))
    u, v, a, y, w = np.zeros((5, *contacts.coordinates.shape))
    changes = np.zeros((most, segments.lengths.max(initial=0), NODE_DOFS))
    listed = np.zeros(most + 1)
    return Window(reach, segments, segment_of, listed, changes, hht.Motion(u, v, a), y, w)
