"""Mechanisms whose motion is known from their equations in minimal coordinates."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve
from scipy.special import ellipj, ellipk

from pantolink.models.multibody import beams, equations
from pantolink.models.multibody.design import Attachment, Body, Joint, Mechanism
from pantolink.models.multibody.packing import TableBuilder
from pantolink.models.multibody.system import MultibodySystem

G = 9.81
BEAM = beams.Section(2.0, 1e-3, 1e8, 5e3, 4e3, 9e3)
# Corners of a crank-rocker in the plane of x and z, and its three rods' masses.
CORNERS, ROD_MASSES = np.array([[0, 0], [0, 0.4], [1.1, 0.9], [1.0, 0]]), np.array([1.0, 2.0, 1.5])


def joint(kind, first, second, point, **axes):
    ends = (Attachment(body, tuple(point)) for body in (first, second))
    return Joint(f"{first}-{second}", kind, *ends, **axes)


def rod(name, mass, start, end):
    chord = np.subtract(end, start)
    inertia = mass / 12 * (chord @ chord * np.eye(3) - np.outer(chord, chord)) + 1e-3 * np.eye(3)
    return Body(name, mass, tuple(np.add(start, end) / 2), inertia)


def under_gravity(mechanism, *attachments):
    builder = TableBuilder(mechanism)
    markers = [builder.marker(attachment, "") for attachment in attachments]
    system = MultibodySystem(builder)
    system.work.field[equations.GRAVITY + 2] = -G
    return system, *markers


def released(mechanism, step, duration):
    system = under_gravity(mechanism)[0]
    system.release()
    for _ in range(round(duration / step)):
        system.advance(step)
    return system


def settle(system):
    assert system.settle()


def energy(system, mechanism):
    total = 0.0
    for body, pose, motion in zip(
        mechanism.bodies, system.configuration.pose, system.velocity.reshape(-1, 6), strict=False
    ):
        spin = motion[3:]
        total += body.mass * (motion[:3] @ motion[:3] / 2 + G * pose[2])
        total += spin @ body.inertia @ spin / 2
    return total


def pendulum_error(step, duration=2.0):
    """Of the centre of a rod let go from level, against Jacobi's elliptic functions."""
    body = rod("rod", 3.0, (0, 0, 0), (1, 0, 0))
    system = released(
        Mechanism((body,), (joint("revolute", "base", "rod", (0, 0, 0)),)), step, duration
    )
    frequency = np.sqrt(3.0 * G * 0.5 / (body.inertia[1, 1] + 3.0 * 0.5**2))
    angle = 2 * np.arcsin(np.sqrt(0.5) * ellipj(ellipk(0.5) - frequency * duration, 0.5)[0])
    exact = 0.5 * np.array([np.sin(angle), 0, -np.cos(angle)])
    return np.abs(system.configuration.pose[0, :3] - exact).max()


def four_bar():
    """Four parallel hinges, so three of its constraints are redundant."""
    points, names = np.insert(CORNERS, 1, 0.0, axis=1), ["base", "a", "b", "c", "base"]
    bodies = (rod(names[i + 1], ROD_MASSES[i], points[i], points[i + 1]) for i in range(3))
    joints = (joint("revolute", names[i], names[i + 1], points[i]) for i in range(4))
    return Mechanism(tuple(bodies), tuple(joints))


def four_bar_centres(duration):
    """From Lagrange's equations in the three rods' angles, with the loop differentiated twice."""
    chords = np.diff(CORNERS, axis=0)
    lengths, levers = np.linalg.norm(chords, axis=1), np.tril(np.ones((3, 3))) - np.eye(3) / 2
    arms = levers * lengths
    coupling = arms.T @ np.diag(ROD_MASSES) @ arms
    own = np.diag(ROD_MASSES * lengths**2 / 12 + 1e-3)

    def rates(_, state):
        angles, spins = state[:3], state[3:]
        apart, units = angles[:, None] - angles, np.array([np.cos(angles), np.sin(angles)])
        loop = lengths * np.array([-units[1], units[0]])
        matrix = np.block([[coupling * np.cos(apart) + own, loop.T], [loop, np.zeros((2, 2))]])
        forces = -(coupling * np.sin(apart)) @ spins**2 - G * (ROD_MASSES @ arms) * units[0]
        return [*spins, *np.linalg.solve(matrix, [*forces, *(lengths * units) @ spins**2])[:3]]

    start = [*np.arctan2(chords[:, 1], chords[:, 0]), 0, 0, 0]
    angles = solve_ivp(rates, (0, duration), start, "DOP853", rtol=1e-12, atol=1e-12).y[:3, -1]
    return arms @ np.column_stack([np.cos(angles), np.sin(angles)])


def four_bar_error(step, duration=1.0):
    centres = released(four_bar(), step, duration).configuration.pose[:3, [0, 2]]
    return np.abs(centres - four_bar_centres(duration)).max()


def free_beam(elements=20, modes=4, section=BEAM):
    """2 m long, along x."""
    frame = beams.Frame(
        np.array([[0.0, 0, 0], [2, 0, 0]]), [(0, 1, section)], np.zeros(2), elements
    )
    return beams.reduce_frame(frame, modes, 0.0)


def free_beam_frequencies():
    """The first two in each plane, from the roots of cos x cosh x = 1."""
    roots = fsolve(lambda x: np.cos(x) - 1 / np.cosh(x), [4.7, 7.9], xtol=1e-13)
    speeds = np.sqrt(np.array([BEAM.vertical_stiffness, BEAM.lateral_stiffness]) / BEAM.mass)
    return np.sort(np.outer(speeds, (roots / 2) ** 2).ravel()) / (2 * np.pi)
