"""Catenary and pantograph as one system of equations, sharing only the matrices with the product.

It is the textbook form: accelerations as unknowns, SuperLU, and the one-sided forces by
fixed-point iteration.
"""

from functools import cache

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pantolink.models.catenary.structure import assembly
from pantolink.orchestrator.parts.plan import make_plan
from pantolink.orchestrator.scenario.loading import load


def monolithic_force(source, overrides):
    """The contact force at every step, for one pantograph on a rigid roof, before the last span."""
    plan = make_plan(load(source, overrides))
    scenario, network, step = plan.scenario, plan.line.runs[0].network, plan.coupling.step
    (pantograph,) = scenario.pantographs.values()
    chain, rayleigh, penalty = (
        pantograph.model,
        scenario.catenary.damping,
        scenario.contact.stiffness,
    )
    free = ~network.fixed.ravel()
    head, links = free.sum(), np.eye(len(chain.masses)) - np.eye(len(chain.masses), k=1)

    def joined(line, lumped):
        return sparse.block_diag([line.tocsc()[free][:, free], lumped], format="csr")

    line_mass, line_stiffness = (
        f(network).to_sparse() for f in (assembly.mass, assembly.stiffness)
    )
    supports = sparse.diags_array(assembly.dampers(network).ravel())
    mass = joined(line_mass, np.diag(chain.masses))
    stiffness = joined(line_stiffness, links.T @ np.diag(chain.springs) @ links)
    damping = joined(
        rayleigh.alpha * line_mass + rayleigh.beta * line_stiffness + supports,
        links.T @ np.diag(chain.dampers) @ links,
    )
    size = mass.shape[0]
    uplift = np.zeros(size)
    uplift[-1] = pantograph.uplift_force

    # The line steps by HHT, and the pantograph by the trapezoidal rule.
    alpha = np.where(np.arange(size) < head, scenario.catenary.integrator.alpha or -0.05, 0.0)
    beta, gamma, new = (1 - alpha) ** 2 / 4, 0.5 - alpha, 1 + alpha
    scale = sparse.diags_array
    effective = mass + scale(new) @ (
        damping @ scale(gamma * step) + stiffness @ scale(beta * step**2)
    )
    solve = splu(effective.tocsc()).solve

    bars, droppers = network.bars, np.flatnonzero(network.bars.slackens)
    gradients = assembly.bar_geometry(network)[1][droppers].ravel()
    places = (
        np.repeat(np.arange(len(droppers)), 12),
        assembly.pair_dofs(bars.nodes[droppers]).ravel(),
    )
    stretch = sparse.csr_array((gradients, places), shape=(len(droppers), free.size))[:, free]
    stretch.resize(len(droppers), size)

    @cache
    def dropper_response(dropper):
        return solve(-stretch[[dropper]].toarray().ravel())

    wire_x, wire_nodes = (
        plan.line.runs[0].x(plan.line.runs[0].wires[0]),
        plan.line.runs[0].nodes(plan.line.runs[0].wires[0]),
    )

    def contact(x):
        """The load of a unit contact force, and the wire's height at rest."""
        element = max(np.searchsorted(wire_x, x) - 1, 0)
        s = (x - wire_x[element]) / (wire_x[element + 1] - wire_x[element])
        length = network.cables.length[plan.line.runs[0].wires[0].elements[element]]
        shape = [1 - 3 * s**2 + 2 * s**3, length * (s - 2 * s**2 + s**3)]
        shape += [3 * s**2 - 2 * s**3, length * (s**3 - s**2)]
        on_line = np.zeros(free.size)
        on_line[(6 * wire_nodes[element : element + 2, None] + [2, 5]).ravel()] = shape
        load = np.concatenate([on_line[free], np.zeros(size - head)])
        load[head] = -1.0
        return load, on_line @ network.coordinates.ravel()

    load_shape, rest = contact(scenario.start)
    row = sparse.csr_array(load_shape[None])
    u = splu((stiffness + penalty * row.T @ row).tocsc()).solve(
        uplift - penalty * rest * load_shape
    )
    assert (bars.tension[droppers] + bars.stiffness[droppers] * (stretch @ u)).min() > 0
    v, a = np.zeros((2, size))
    forces = [-penalty * (rest + load_shape @ u)]
    for number in range(1, round(plan.system.duration / step) + 1):
        old_u, old_v, old_load = u, v, forces[-1] * load_shape
        load_shape, rest = contact(scenario.start + scenario.speed * step * number)
        u_star = u + step * v + (0.5 - beta) * step**2 * a
        v_star = v + (1 - gamma) * step * a
        resisting = damping @ (new * v_star - alpha * v) + stiffness @ (new * u_star - alpha * u)
        coasting, pushed = solve(uplift - alpha * old_load - resisting), solve(new * load_shape)
        force, slack = forces[-1], np.zeros(len(droppers))
        for _ in range(200):
            a = coasting + force * pushed
            for dropper in np.flatnonzero(slack):
                a = a + slack[dropper] * dropper_response(dropper)
            u, v = u_star + beta * step**2 * a, v_star + gamma * step * a
            strain = new * (u + rayleigh.beta * v) - alpha * (old_u + rayleigh.beta * old_v)
            pull = bars.tension[droppers] + bars.stiffness[droppers] * (stretch @ strain)
            previous = np.append(slack, force)
            slack, force = np.maximum(-pull, 0), max(-penalty * (rest + load_shape @ u), 0)
            if np.abs(np.append(slack, force) - previous).max() < 1e-7:
                break
        else:
            raise AssertionError("the reference did not converge")
        forces.append(force)
    return np.array(forces)


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))
