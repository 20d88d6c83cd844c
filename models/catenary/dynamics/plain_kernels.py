"""The ways from Python into the routines that the plain step shares with the fast one."""

from ...numerics import hht
from ...numerics.arrays import Floats
from ...numerics.compiled import inner_kernel
from ..contact import placing
from ..contact import strips as contact
from ..contact.unilateral import (
    Responses,
    Slack,
    Unilaterals,
    count_slack,
    place_rigid_droppers,
    solve_late,
)
from ..structure.cholesky import Factor
from ..structure.elimination import Pattern
from ..structure.substitution import backward, forward
from . import stations
from .gauges import Gauged, Gauges, read_bending, read_droppers


@inner_kernel
def predict(
    step: hht.Step, motion: hht.Motion, inertia: hht.Inertia, spare: Floats, b: Floats
) -> None:
    """Turn the motion into its prediction, and write the right-hand side b."""
    hht.predict(step, motion, motion, inertia, spare, b)


@inner_kernel
def place(
    contacts: contact.Contacts,
    members: Unilaterals,
    step: hht.Step,
    predicted: hht.Motion,
    table: Floats,
    strips: Floats,
    touching: Floats,
    placed: Floats,
    b: Floats,
) -> None:
    """Add the contacts' last forces to b, and move the contacts to where the strips are now."""
    placing.place_strips(table, strips, touching, contacts.state, placed)
    contact.set_unit_loads(contacts, members)
    contact.add_known_forces(contacts, 1.0 - step.new_share, members, b)
    contact.place_contacts(contacts, placed, predicted, step, members)
    place_rigid_droppers(members, predicted, step)


@inner_kernel
def solve(
    pattern: Pattern, factor: Factor, members: Unilaterals, scratch: Responses, b: Floats, x: Floats
) -> bool:
    """Write x and the members' forces, and return whether they were found. Destroys b."""
    forward(pattern, factor, b, 0)
    found = solve_late(pattern, factor, members, scratch, b, x)
    backward(pattern, factor, b, x, 0, pattern.late_round)
    return found


@inner_kernel
def conclude(
    contacts: contact.Contacts,
    members: Unilaterals,
    step: hht.Step,
    motion: hht.Motion,
    w: Floats,
    table: Floats,
    placed: Floats,
    reported: Floats,
    slack: Slack,
    slack_counts: Floats,
) -> None:
    """Correct the motion by the solution w, and report the contacts and the slack droppers."""
    hht.correct(step, motion, w, motion)
    contact.read_contacts(contacts, placed, motion, step.new_share, members)
    placing.report_contacts(table, contacts.state, reported)
    count_slack(members.force, slack, slack_counts)


@inner_kernel
def add_loads(spread: stations.Stations, loads: Floats, b: Floats) -> None:
    """Add the wind's nodal forces to b."""
    stations.add_loads(spread, loads, b)


@inner_kernel
def add_velocities(spread: stations.Stations, v: Floats, sums: Floats) -> None:
    """Add the wires' velocities to the stations' sums."""
    stations.add_velocities(spread, v, sums)


@inner_kernel
def read_gauges(
    gauges: Gauges,
    contacts: contact.Contacts,
    members: Unilaterals,
    motion: hht.Motion,
    w: Floats,
    speed: float,
    beta: float,
    droppers: Floats,
    bending: Floats,
) -> None:
    """Bring the rows of the run's droppers and half spans up to date."""
    run = Gauged(gauges, contacts, members, motion, speed, beta)
    read_droppers(run, w, droppers)
    read_bending(run, bending)
