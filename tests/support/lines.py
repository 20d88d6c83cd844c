"""Lines for the models' tests."""

import numpy as np
from scipy.optimize import brentq
from scipy.sparse.linalg import eigsh

from pantolink.models.catenary.contact import strips as contact
from pantolink.models.catenary.contact.law import ContactLaw
from pantolink.models.catenary.design.equipment import Role, Wire
from pantolink.models.catenary.dynamics.blueprint import line_blueprint
from pantolink.models.catenary.dynamics.line import LineDynamics
from pantolink.models.catenary.dynamics.line_state import VIEW_POINTS
from pantolink.models.catenary.dynamics.plain import Catenary, Strip
from pantolink.models.catenary.statics.builder import NetworkBuilder
from pantolink.models.catenary.statics.construction import build_line
from pantolink.models.catenary.statics.shape_finding import find_shape
from pantolink.models.catenary.structure import assembly
from pantolink.models.catenary.structure.line import Line
from pantolink.models.catenary.structure.network import X, Y, Z
from pantolink.models.catenary.structure.wire_run import StrungWire, Supports, WireRun
from pantolink.models.numerics.core import OBSERVE, Runner
from pantolink.models.numerics.hht import Damping
from pantolink.orchestrator.parts.catenary.line import line_design
from pantolink.orchestrator.scenario.loading import load
from support.scenarios import dotted

NO_STRIPS = np.zeros((0, contact.STRIP_COLUMNS))
NO_WIND = np.zeros((0, 2))
PENALTY = ContactLaw(50e3)
CABLE = Wire(tension=20e3, mass=1.35, axial_stiffness=16.5e6, bending_stiffness=0.0)


def preset_design(preset, spans, **changes):
    """The changes are keys under `catenary`, with a double underscore for a dot."""
    keys = {"catenary": {"preset": preset, "spans": spans}, "analysis": None}
    keys |= {f"catenary.{key}": x for key, x in dotted(changes).items()}
    if "layout" in changes:
        del keys["catenary"]["spans"]
    return line_design(load("benchmark", keys).scenario.catenary)


def benchmark_design(spans=3, **changes):
    return preset_design("benchmark", spans, **changes)


def preset_line(preset, spans, **changes):
    return build_line(preset_design(preset, spans, **changes))


def single_wire(wire=CABLE, span=60.0, element_length=1.0):
    builder, ends = NetworkBuilder(), np.array([0.0, span])
    strung = builder.string_wire(wire, ends, lambda x: np.zeros((len(x), 2)), element_length)
    return line_of(find_shape(*builder.finish()), strung, wire, ends)


def line_of(network, strung, wire, ends):
    """Of one wire between two anchors."""
    both, nodes = np.ones(2, dtype=bool), strung.joints[:, None]
    anchors = Supports(np.array(["0", "1"]), np.arange(2), ends, np.zeros(2), both, both, nodes)
    wires = (StrungWire(Role.CONTACT, strung.elements, wire.tension),)
    return Line((WireRun("1", network, wires, anchors, np.ones(len(strung.elements))),), ends)


def dynamics(
    line, strips=0, stations=0, damping=None, hht_alpha=0.0, law=PENALTY, spatial=False, **options
):
    collectors, damping = (Strip("front", 1.2, spatial=spatial),) * strips, damping or Damping()
    return LineDynamics(
        Catenary(line, damping, hht_alpha, 1.0, law, collectors, stations, **options)
    )


class CoreLine:
    """A line's core, called as `LineDynamics` is."""

    def __init__(self, catenary):
        self.runner = Runner(line_blueprint(catenary))
        self.ports = self.runner.ports
        self.touching, self.uplifts = self.ports.contact, self.ports.uplift
        self.slack_counts = self.ports.slack

    def settle(self, strips, wind):
        self._set(0.0, strips, wind)
        self.runner.settle()

    def advance(self, size, strips, wind):
        self._set(size, strips, wind)
        self.runner.advance(size)

    def station_velocities(self, velocities):
        velocities[:] = self.ports.velocity

    def rises(self, start, end):
        self.ports.viewed[:] = start, end
        self.runner.run(OBSERVE, 0.0)
        return self.ports.rise.reshape(-1, VIEW_POINTS)

    def save(self):
        return self.runner.core.values.copy(), self.runner.core.state.copy()

    def restore(self, saved):
        self.runner.core.values[:], self.runner.core.state[:] = saved

    def _set(self, size, strips, wind):
        x, speed = strips[:, contact.STRIP_X], strips[0, contact.STRIP_VX]
        self.ports.travel[:], self.ports.offsets[:, 0] = (x[0] - speed * size, speed), x[0] - x
        self.ports.motion[:, 0], self.ports.wind[:] = strips[:, contact.STRIP_Z], wind


def imbalance(network):
    return np.abs(assembly.out_of_balance(network)[~network.fixed]).max()


def strips_at(x, z):
    strips = np.zeros((np.size(x), contact.STRIP_COLUMNS))
    strips[:, contact.STRIP_X] = strips[:, contact.HEAD_X] = x
    strips[:, contact.STRIP_Z] = z
    return strips


def pushed(model, x, z):
    """The force and the wire's height, at rest on one strip."""
    model.settle(strips_at(x, z), NO_WIND)
    return model.touching[0, [contact.FORCE, contact.POINT_Z]]


def hanging_sag(wire, span):
    """Mid-span sag of the elastic catenary (Irvine, 1981), for a tension given at its ends."""
    weight = 9.81 * wire.mass

    def horizontal(length):
        return np.sqrt(wire.tension**2 - (weight * length / 2) ** 2)

    def reach(length):
        pull = horizontal(length)
        slack = 2 * pull / weight * np.arcsinh(weight * length / 2 / pull)
        return pull * length / wire.axial_stiffness + slack

    length = brentq(lambda length: reach(length) - span, 0.9 * span, 1.1 * span, xtol=1e-14)
    stretch = weight * length**2 / 8 / wire.axial_stiffness
    return stretch + (wire.tension - horizontal(length)) / weight


def lateral_frequencies(line, count):
    """In hertz. Sideways a single wire does not stretch, so its sag does not stiffen it."""
    network = line.runs[0].network
    free = np.zeros_like(network.fixed)
    free[:, [Y, Y + 3]] = True
    free = (free & ~network.fixed).ravel()
    stiffness, mass = (
        matrix(network).to_sparse()[free][:, free] for matrix in (assembly.stiffness, assembly.mass)
    )
    values = eigsh(stiffness, count, mass, sigma=0, v0=np.ones(free.sum()))[0]
    return np.sqrt(np.sort(values)) / (2 * np.pi)


def stretched_mass(wire):
    return wire.mass / (1 + wire.tension / wire.axial_stiffness)


def tensioned_beam_frequencies(wire, span, count):
    wavenumbers = np.pi * np.arange(1, count + 1) / span
    restoring = wire.tension * wavenumbers**2 + wire.bending_stiffness * wavenumbers**4
    return np.sqrt(restoring / stretched_mass(wire)) / (2 * np.pi)


def pulse_speed(wire=CABLE, step=2.5e-4, interval=0.08):
    """Release a bump, and follow the centre of the half that runs forwards."""
    line = single_wire(wire, 60.0, 0.25)
    model, x = dynamics(line), line.runs[0].network.coordinates[:, X]
    model.settle(NO_STRIPS, NO_WIND)
    bump = 0.01 * np.exp(-(((x - 30) / 2) ** 2))
    model.runs[0].motion.u[:, Y], model.runs[0].motion.u[:, Y + 3] = bump, -bump * (x - 30) / 2
    centres = []
    for _ in range(2):
        for _ in range(round(interval / step)):
            model.advance(step, NO_STRIPS, NO_WIND)
        centres.append(np.average(x[x > 30], weights=model.runs[0].motion.u[x > 30, Y] ** 2))
    return (centres[1] - centres[0]) / interval


def midspan_sag(line):
    return -line.runs[0].network.coordinates[:, Z].min()


def fitted_order(sizes, errors):
    return np.polyfit(np.log(sizes), np.log(errors), 1)[0]
