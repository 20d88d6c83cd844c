"""Large motions of a single weightless cable, beside their closed forms (Jensen, 1997, 4.2)."""

from dataclasses import replace

import numpy as np
from scipy.integrate import cumulative_trapezoid

from pantolink.models.catenary.contact.law import ContactLaw
from pantolink.models.catenary.design.equipment import Wire
from pantolink.models.catenary.dynamics.kinematics import Kinematics
from pantolink.models.catenary.statics.builder import NetworkBuilder
from pantolink.models.catenary.structure.network import X, Z
from support.lines import NO_STRIPS, NO_WIND, dynamics, line_of, preset_line, strips_at

DANISH = Wire(12e3, 0.91, 12.4e6, 0.0)
LINEAR = Kinematics(lateral=False, stretching=False, axial=False)
# His Eq. 4.8, and the whole of his Eq. 4.7.
HELD = Kinematics(nonlinear=True, lateral=False, axial=False)
FULL = replace(HELD, axial=True)
STRETCH = 1 + DANISH.tension / DANISH.axial_stiffness
WAVE_SPEED = np.sqrt(DANISH.tension * STRETCH / DANISH.mass)


def straight_cable(length, element_length):
    """The dynamics take a line to be at rest as it is given, so it need not be given its sag."""
    builder, ends = NetworkBuilder(), np.array([0.0, length])
    strung = builder.string_wire(DANISH, ends, lambda x: np.zeros((len(x), 2)), element_length)
    return line_of(builder.finish()[0], strung, DANISH, ends)


def pulse_errors(kinematics, step=2e-3, duration=3.0):
    """The largest error in the slope of his running pulse, over its largest slope: against
    d'Alembert's solution, and against that by characteristics.
    """
    line, fine = straight_cable(650.0, 1.0), np.linspace(0, 650, 32501)
    model, x = dynamics(line, kinematics=kinematics), line.runs[0].network.coordinates[:, X]
    height = 0.1 / np.cosh((fine - 150) / 30) ** 4
    slope = np.gradient(height, fine)
    stiffening = 1.5 * DANISH.axial_stiffness * STRETCH**4 * slope**2 / DANISH.mass
    speeds = np.full(len(fine), WAVE_SPEED), np.sqrt(WAVE_SPEED**2 + stiffening)
    # A wave that only runs forwards: each slope travels at its own speed.
    turning = -speeds[kinematics.nonlinear] * np.gradient(slope, fine)
    bending = -speeds[kinematics.nonlinear] * turning
    model.settle(NO_STRIPS, NO_WIND)
    velocity = cumulative_trapezoid(turning, fine, initial=0)
    for target, values in zip(model.runs[0].motion, (height, velocity, bending), strict=True):
        target[1:-1, Z] = np.interp(x, fine, values)[1:-1]
        target[:, Z + 3] = STRETCH * np.interp(x, fine, np.gradient(values, fine))
    for _ in range(round(duration / step)):
        model.advance(step, NO_STRIPS, NO_WIND)
    ours = model.runs[0].motion.u[:, Z + 3] / STRETCH
    exact = (np.interp(x, fine + speed * duration, slope) for speed in speeds)
    return [np.abs(ours - solution).max() / slope.max() for solution in exact]


def moving_force_lift(line, kinematics, speed, start, distance, force=80.0, step=5e-4):
    """The contact wire's highest rise, and that under the force, after it has run that far."""
    # A strip far above the wire, on a very soft contact, pushes with a given force.
    law = ContactLaw(force / 1e6)
    model = dynamics(line, 1, law=law, kinematics=kinematics, hht_alpha=-0.1, transition=1.0)
    model.settle(strips_at(start, -1.0), NO_WIND)
    for x in np.arange(start, start + distance, speed * step):
        model.advance(step, strips_at(x, 1e6), NO_WIND)
    rise = model.runs[0].motion.u[line.runs[0].nodes(line.runs[0].wires[0]), Z]
    return rise.max(), np.interp(x, line.runs[0].x(line.runs[0].wires[0]), rise)


def string_lift(speed, distance, force=80.0):
    """The highest rise of an endless string, under a force that set in suddenly."""
    ratio = speed / WAVE_SPEED
    return force * distance / (DANISH.tension * ratio * max(1 + ratio, 2))


def danish_lifts(speed):
    """Linear and nonlinear, as in his Figures 4.48 and 4.49: after 180 m on the Danish line."""
    line = preset_line("danish", 6)
    return [moving_force_lift(line, k, speed, 1.0, 179.0)[0] for k in (LINEAR, FULL)]
