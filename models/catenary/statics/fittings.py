"""Finds a run's shape while it is held at its masts, and hands those forces to its fittings."""

import math
from dataclasses import replace

import numpy as np

from ...constants import GRAVITY
from ...numerics.arrays import Floats, Indices
from ..design.equipment import Role, SteadyArm, Support
from ..design.specification import RunDesign
from ..structure import assembly
from ..structure.network import Network, Springs, X, Y, Z
from ..structure.wire_run import WireRun
from .shape_finding import Requirements, find_shape
from .stringing import bends

_LEAST_PULL = 1e-6
_LEAST_BEND = 1e-9
# In newtons: how nearly an arm with a given slope must carry what that slope asks for.
_LIFT_TOLERANCE = 1e-3
_MOST_PASSES = 12


def shaped(design: RunDesign, run: WireRun, requirements: Requirements) -> WireRun:
    """In equilibrium. An arm whose slope is given or bounded is an upward load on its wire.

    That load follows from the arm's sideways pull, which hangs only slightly on the shape.
    """
    network, arm = run.network, design.equipment.steady_arm
    if arm is None or not design.equipment.messenger:
        return replace(run, network=find_shape(network, requirements))
    clamps, slopes = _clamps(run), _given_slopes(design, run, arm)
    steepest = np.where(run.supports.in_running[run.arms.supports], math.tan(arm.steepest), np.inf)
    pulls = design.equipment.contact_wire.tension * np.abs(bends(design)[run.arms.supports])
    for _ in range(_MOST_PASSES):
        fixed, loads = network.fixed.copy(), network.loads.copy()
        fixed[clamps, Z], loads[clamps, Z] = np.isnan(slopes), np.nan_to_num(slopes) * pulls
        network = find_shape(replace(network, fixed=fixed, loads=loads), requirements)
        held = assembly.out_of_balance(network)[clamps]
        pulls = np.maximum(np.abs(held[:, Y]), _LEAST_PULL)
        too_steep = np.isnan(slopes) & (np.abs(held[:, Z]) / pulls > steepest)
        slopes = np.where(too_steep, np.copysign(steepest, held[:, Z]), slopes)
        missing = np.abs(np.nan_to_num(slopes) * pulls - loads[clamps, Z])
        if not too_steep.any() and missing.max(initial=0.0) < _LIFT_TOLERANCE:
            break
    return replace(run, network=network)


def _clamps(run: WireRun) -> Indices:
    return run.network.bars.nodes[run.arms.bars, 0]


def _given_slopes(design: RunDesign, run: WireRun, arm: SteadyArm) -> Floats:
    """Each arm's rise over its reach, or NaN for one that is to hold its wire's height."""
    slopes = []
    for mast, bend in zip(design.masts, bends(design), strict=True):
        angle = arm.angle if mast.arm_angle is None else mast.arm_angle
        # Where nothing pulls sideways, an arm that carried weight would hang plumb.
        if angle is None and abs(bend) <= _LEAST_BEND and arm.steepest < math.pi / 2:
            angle = 0.0
        slopes.append(math.tan(angle) if angle is not None and mast.in_running else math.nan)
    return np.array(slopes)[run.arms.supports]


def with_fittings(design: RunDesign, run: WireRun) -> WireRun:
    """With droppers, arms, supports, tensioners and the mid-point anchor in place of the holds."""
    equipment, supports = design.equipment, run.supports
    network = _with_stiff_bars(design, run)
    if equipment.steady_arm:
        network = _with_steady_arms(design, replace(run, network=network), equipment.steady_arm)
    if equipment.support:
        network = _with_elastic_supports(
            network, run.carried[~supports.is_anchor], equipment.support
        )
    if not design.fixed_ends:
        network = _with_tensioners(network, supports.nodes[[0, -1]].ravel())
    anchored = run.at_masts(Role.MESSENGER) if design.fixed_ends else supports.nodes
    fixed = network.fixed.copy()
    fixed[anchored[design.midpoint], X] = True
    return replace(run, network=replace(network, fixed=fixed))


def with_droppers_as_weights(run: WireRun) -> WireRun:
    """Droppers and clamps keep their weight, and lose their inertia."""
    network, ends = run.network, run.droppers.clamps
    bars, hung = network.bars, network.bars.slackens
    loads, masses = network.loads.copy(), network.point_masses.copy()
    np.subtract.at(masses, bars.nodes[hung], ends)
    weights = GRAVITY * (ends + (bars.mass * bars.length / 2)[hung, None])
    np.subtract.at(loads[:, Z], bars.nodes[hung], weights)
    bars = replace(bars, mass=np.where(hung, 0.0, bars.mass))
    return replace(run, network=replace(network, loads=loads, point_masses=masses, bars=bars))


def _with_stiff_bars(design: RunDesign, run: WireRun) -> Network:
    """A stiffness is EA over the unstretched length, which is length / (1 + tension / EA)."""
    droppers, stitch, bars = design.equipment.droppers, design.equipment.stitch, run.network.bars
    stiffness, hung, owners = bars.stiffness.copy(), run.dropper_bars, run.droppers.owners
    shares = 1 / np.bincount(owners)[owners]
    rigidity = shares * (droppers.axial_stiffness or 0.0) + bars.tension[hung]
    stiffness[hung] = (
        shares * droppers.stiffness if droppers.stiffness else rigidity / bars.length[hung]
    )
    if stitch:
        stiffness[run.stitches] = ((stitch.wire.axial_stiffness + bars.tension) / bars.length)[
            run.stitches
        ]
    return replace(run.network, bars=replace(bars, stiffness=stiffness))


def _with_steady_arms(design: RunDesign, run: WireRun, arm: SteadyArm) -> Network:
    """Turn each arm along the force that held the wire, and let go of the wire."""
    network, bars, arms = run.network, run.network.bars, run.arms.bars
    clamps, pivots = bars.nodes[arms].T
    fixed, loads = network.fixed.copy(), network.loads.copy()
    pull = assembly.out_of_balance(network)[clamps, :3] * [0.0, 1.0, 1.0]
    if design.equipment.messenger:
        pull[:, Z] = np.where(fixed[clamps, Z], pull[:, Z], loads[clamps, Z])
        fixed[clamps, Z], loads[clamps, Z] = False, 0.0
    else:
        # A trolley wire hangs from its supports, so its arm is level unless it has an angle.
        pull[:, Z] = np.nan_to_num(_given_slopes(design, run, arm)) * np.abs(pull[:, Y])
    fixed[clamps, Y] = False
    force = np.linalg.norm(pull, axis=1)
    pulling = force > _LEAST_PULL
    coordinates = network.coordinates.copy()
    coordinates[pivots, Z] = coordinates[clamps, Z]
    reach = arm.length * pull[pulling] / force[pulling, None]
    coordinates[pivots[pulling], :3] = coordinates[clamps[pulling], :3] + reach
    tension, stiffness = bars.tension.copy(), bars.stiffness.copy()
    tension[arms] = force
    stiffness[arms] = arm.axial_stiffness / arm.length / design.equipment.count
    bars = replace(bars, tension=tension, stiffness=stiffness)
    return replace(network, coordinates=coordinates, fixed=fixed, loads=loads, bars=bars)


def _with_elastic_supports(network: Network, carried: Indices, design: Support) -> Network:
    """Swap each rigid support for a mass on a vertical spring that is preloaded with its force.

    `carried` has a row for each support, whose wires share it.
    """
    nodes, share, masses = carried.ravel(), 1 / carried.shape[1], network.point_masses.copy()
    masses[nodes] += share * design.mass
    network = replace(network, point_masses=masses)
    anchor, fixed = network.coordinates[nodes, :3], network.fixed.copy()
    anchor[:, Z] += assembly.out_of_balance(network)[nodes, Z] / (share * design.stiffness)
    fixed[nodes, Z] = False
    vertical = np.tile([0.0, 0.0, share], (len(nodes), 1))
    springs = Springs(nodes, anchor, design.stiffness * vertical, design.damping * vertical)
    return replace(network, fixed=fixed, springs=springs)


def _with_tensioners(network: Network, ends: Indices) -> Network:
    """Let the wires' ends slide along the track under the force that held them."""
    loads, fixed = network.loads.copy(), network.fixed.copy()
    loads[ends, X] += assembly.out_of_balance(network)[ends, X]
    fixed[ends, X] = False
    return replace(network, loads=loads, fixed=fixed)
