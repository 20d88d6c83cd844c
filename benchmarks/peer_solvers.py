"""The planar benchmark line under a moving force, here and in OpenSeesPy and Exudyn.

All take Newmark's average acceleration at 1 ms on one mesh, and factorise once. OpenSees builds
the line from its own beams. Exudyn gets our matrices, which it steps far faster than its cables.
Ours runs without its FMU, as theirs do.
"""

import timing  # isort: skip

import itertools
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pantolink.models.catenary.contact.law import ContactLaw
from pantolink.models.catenary.dynamics.blueprint import line_blueprint
from pantolink.models.catenary.dynamics.kinematics import restrained
from pantolink.models.catenary.structure import assembly
from pantolink.models.catenary.structure.network import X, Z
from pantolink.models.numerics import hermite
from pantolink.models.numerics.core import OBSERVE, Runner

# So light that no dropper slackens, which the peers' linear models could not follow.
FORCE, START, SPEED, STEP, STEPS = 20.0, 230.0, 80.0, 1e-3, 1500
CASE = {"catenary.dimensions": 2, "catenary.support": None, "catenary.damping.beta": 0}

CATENARY = timing.plan_of(timing.EIGHTEEN_SPANS | CASE).parts["catenary"].built_from.data
LINE, DAMPING = CATENARY.line, CATENARY.damping.alpha
NETWORK = restrained(LINE.runs[0], CATENARY.kinematics)
STIFFNESS = assembly.stiffness(NETWORK, stretching=False)
WIRE, WIRE_X = LINE.runs[0].nodes(LINE.runs[0].wires[0]), LINE.runs[0].x(LINE.runs[0].wires[0])
# The seconds of a step, and the contact wire's rise at the end.
Outcome = tuple[float, np.ndarray]


def nodal_loads(step: int) -> tuple[np.ndarray, np.ndarray]:
    """The two nodes under the force, and the force and moment on each."""
    x = START + SPEED * STEP * step
    first = WIRE_X.searchsorted(x) - 1
    length = WIRE_X[first + 1] - WIRE_X[first]
    weights = hermite.weights((x - WIRE_X[first]) / length, length)
    return WIRE[first : first + 2], FORCE * np.reshape(weights, (2, 2))


def timed(take_step: Callable[[int], object]) -> float:
    take_step(1)
    counter = itertools.count(2)
    return timing.seconds_each(lambda: take_step(next(counter)), STEPS - 1, time.process_time)


def ours() -> Outcome:
    """A very soft spring from far above presses with a constant force."""
    data = replace(CATENARY, hht_alpha=0.0, contact=ContactLaw(FORCE / 1e6), max_step=STEP, speed=0)
    core = Runner(line_blueprint(data))
    travel, strip = core.ports.travel, core.ports.motion[0]
    travel[:], strip[0] = (START, SPEED), -1.0
    core.settle()
    strip[0] = 1e6

    def take_step(step: int) -> None:
        travel[0] = START + SPEED * STEP * (step - 1)
        core.advance(STEP)

    def rise_at(x: float) -> float:
        core.ports.viewed[:] = x
        core.run(OBSERVE, 0.0)
        return core.ports.rise[0, 0]

    return timed(take_step), np.array(list(map(rise_at, WIRE_X)))


def opensees() -> Outcome:
    """Level beams under tension. Its P-delta feels only their chords, so a second element adds
    the rest of the tension's stiffness. Without it the line is a third faster, and 10% off.
    """
    import openseespy.opensees as ops

    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("PDelta", 1)
    x, cables, bars = NETWORK.coordinates[:, X], NETWORK.cables, NETWORK.bars
    levels, pulls, held = np.full(len(x), -1.0), np.zeros(len(x)), np.ones(len(x), dtype=int)
    for level, nodes in enumerate(map(LINE.runs[0].nodes, LINE.runs[0].wires)):
        levels[nodes], held[nodes[1:]] = level, 0
    x = x.copy()
    x[bars.nodes[:, 1]] = x[bars.nodes[:, 0]]
    for node, mass in enumerate(NETWORK.point_masses):
        ops.node(node, x[node], levels[node])
        ops.fix(node, int(held[node]), *NETWORK.fixed[node, Z::3].astype(int).tolist())
        if mass:
            ops.mass(node, 0.0, mass, 0.0)
    tensions = np.abs(assembly.cable_forces(cables, assembly.cable_coordinates(NETWORK))[:, 0, X])
    for tag, ((first, second), tension) in enumerate(
        zip(cables.nodes.tolist(), tensions, strict=True)
    ):
        length = x[second] - x[first]
        stretch = length / cables.length[tag]
        rigidity = cables.bending_stiffness[tag] * stretch**3
        mass = "-mass", cables.mass[tag] / stretch, "-cMass"
        ops.element("elasticBeamColumn", tag, first, second, 1e10, 1.0, rigidity, 1, *mass)
        section = 1e-9, 1.0, tension * length**2 / 30, 4.0, 4.0, -1.0
        ops.element("ModElasticBeam2d", -1 - tag, first, second, *section, 1)
        pulls[[first, second]] += -tension, tension
    for tag, pair in enumerate(bars.nodes.tolist(), start=len(tensions)):
        ops.uniaxialMaterial("Elastic", tag, STIFFNESS.blocks[tag, Z, Z])
        mass = (bars.mass * bars.length)[tag - len(tensions)]
        ops.element("Truss", tag, *pair, 1.0, tag, "-rho", mass, "-cMass", 1, "-doRayleigh", 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for node in np.flatnonzero(np.abs(pulls) > 1e-3).tolist():
        ops.load(node, pulls[node], 0.0, 0.0)

    def analyse(kind: str, *integrator: object) -> None:
        ops.wipeAnalysis()
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("BandSPD")
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator(*integrator)
        ops.analysis(kind)

    analyse("Static", "LoadControl", 0.0)
    ops.analyze(1)
    ops.rayleigh(DAMPING, 0.0, 0.0, 0.0)
    analyse("Transient", "Newmark", 0.5, 0.25)

    def take_step(step: int) -> None:
        ops.remove("loadPattern", 2)
        ops.pattern("Plain", 2, 1)
        for node, load in zip(*nodal_loads(step), strict=True):
            ops.load(int(node), 0.0, *load)
        ops.analyze(1, STEP)

    return timed(take_step), np.array([ops.nodeDisp(node, 2) for node in WIRE.tolist()])


def exudyn() -> Outcome:
    import sys

    sys.exudynFast = True
    import exudyn as exu
    from exudyn import itemInterface as items

    free = ~NETWORK.fixed.ravel()
    count, number = int(free.sum()), free.cumsum() - 1

    def container(matrix: assembly.NodalMatrix, scale: float = 1.0) -> object:
        entries = matrix.to_sparse()[free][:, free].tocoo()
        entries.eliminate_zeros()
        made, triplets = exu.MatrixContainer(), (entries.row, entries.col, scale * entries.data)
        made.SetWithSparseMatrix(np.column_stack(triplets), count, count, useDenseMatrix=False)
        return made

    world = exu.SystemContainer()
    system, zeros, mass = world.AddSystem(), [0.0] * count, assembly.mass(NETWORK)
    node = system.AddNode(
        items.NodeGenericODE2("", zeros, zeros, zeros, numberOfODE2Coordinates=count)
    )
    matrices = container(mass), container(STIFFNESS), container(mass, DAMPING)
    system.AddObject(items.ObjectGenericODE2("", [node], *matrices, forceVector=zeros))
    markers = [
        system.AddMarker(items.MarkerNodeCoordinate(nodeNumber=node, coordinate=0))
        for _ in range(4)
    ]
    loads = [system.AddLoad(items.LoadCoordinate(markerNumber=m, load=0.0)) for m in markers]
    clock = []

    def move_force(system: object, now: float) -> bool:
        clock.append(time.process_time())
        nodes, forces = nodal_loads(round(now / STEP))
        dofs = number[np.add.outer(6 * nodes, [Z, Z + 3])].ravel().tolist()
        for marker, load, dof, force in zip(markers, loads, dofs, forces.ravel(), strict=True):
            system.SetMarkerParameter(marker, "coordinate", dof)
            system.SetLoadParameter(load, "load", force)
        return True

    system.SetPreStepUserFunction(move_force)
    system.Assemble()
    settings = exu.SimulationSettings()
    settings.linearSolver.solverType = exu.LinearSolverType.EigenSparse
    settings.linearSolver.reuseAnalyzedPattern = True
    settings.solution.file.write = False
    stepping = settings.timeIntegration
    stepping.endTime, stepping.numberOfSteps, stepping.verboseMode = STEP * STEPS, STEPS, 0
    stepping.adaptiveStep, stepping.newton.useModifiedNewton = False, True
    stepping.newton.relativeTolerance = 1e-4
    stepping.generalizedAlpha.useNewmark = True
    stepping.generalizedAlpha.computeInitialAccelerations = False
    system.SolveDynamic(settings)
    rise = system.systemData.GetODE2Coordinates()[number[6 * WIRE + Z]] * free[6 * WIRE + Z]
    return (clock[-1] - clock[1]) / (len(clock) - 2), rise


def main() -> None:
    for name, peer, turns in ("Exudyn", exudyn, 15), ("OpenSeesPy", opensees, 1):
        found = [(ours(), peer()) for _ in range(turns)]
        own, seconds = np.mean([(mine[0], other[0]) for mine, other in found], axis=0)
        (_, rise), (_, theirs) = found[0]
        difference = np.abs(theirs - rise).max() / np.abs(rise).max()
        what = f"a step of {name} ({1e3 * seconds:.3g} ms) over ours"
        timing.report(what, seconds / own, least=25)
        timing.report("  largest difference in the wire's rise", 100 * difference, "%", most=1)
    timing.conclude()


if __name__ == "__main__":
    main()
