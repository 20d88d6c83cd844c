"""Arnold and Simeon's benchmark by their finite differences, sharing nothing with the product.

The time stepping is half-explicit, as theirs is: Störmer's rule for the motion, with the constraint
forces of each step solved from the gaps at its end, and inelastic impacts.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import nnls
from scipy.sparse.linalg import splu

G, LENGTH, TENSION, INTERVALS = 9.81, 20.0, 15e3, 500
DX, INNER = LENGTH / INTERVALS, INTERVALS - 1
X = DX * np.arange(1, INTERVALS)
HEAD, FRAME = 2 * INNER, 2 * INNER + 1
START_FORCE = 8.75


def bell(x):
    """Each node's share of a point load, by their cubic of half-width 0.2 m."""
    across = np.minimum(abs(X - x) / 0.2, 1.0)
    shares = 1 - 3 * across**2 + 2 * across**3
    return shares / shares.sum()


def solve(speed, lead, step=4e-5):
    """Rows of time, the two dropper forces and the contact force, from x = 2 m to 18 m; and the
    velocities that head and frame start with. `lead` is the head's height over the frame.
    """
    second = sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], (INNER, INNER)) / DX**2
    string = -TENSION * DX * second
    spring = 7000 * np.array([[1, -1], [-1, 1]])
    stiffness = sparse.block_diag([string, string + 150 * DX * second @ second, spring], "csr")
    dampers = np.array([[30, -30], [-30, 160]])
    damping = sparse.block_diag([0.03 * DX * sparse.eye(HEAD), dampers], "csr")
    mass = np.concatenate([np.repeat([0.6 * DX, 1.068 * DX], INNER), [9, 17]])
    load = np.append(-G * mass[:HEAD], [0, 70.0])
    # The carrier counts from its own ends, so a dropper's gap is wire - carrier - 0.05 m.
    gaps, offsets = np.zeros((3, FRAME + 1)), np.array([-0.05, -0.05, 0.0])
    for row, x in enumerate([5.5, 14.5]):
        shares = np.maximum(1 - abs(X - x) / DX, 0)
        gaps[row, :HEAD] = np.concatenate([-shares, shares])
        load[:HEAD] -= G * (0.25 + 0.14 * 0.95 / 2) * np.tile(shares, 2)
    gaps[2, INNER:HEAD], gaps[2, HEAD] = bell(2.0), -1

    wires, droppers = splu(stiffness[:HEAD, :HEAD].tocsc()), gaps[:2, :HEAD]
    free, pulled = wires.solve((load + START_FORCE * gaps[2])[:HEAD]), wires.solve(droppers.T)
    at_rest = free + pulled @ np.linalg.solve(droppers @ pulled, 0.05 - droppers @ free)
    # The head follows the wire, and the damper's force is what leaves 8.75 N for the contact.
    behind, head, ahead = (bell(2 + x) @ at_rest[INNER:] for x in (-DX, 0, DX))
    rise, bend = speed * (ahead - behind) / (2 * DX), speed**2 * (ahead - 2 * head + behind) / DX**2
    velocities = rise, rise + (9 * bend + 7000 * lead + START_FORCE) / 30
    q, v = np.append(at_rest, [head, head - lead]), np.append(0 * at_rest, velocities)

    rows = []
    for time in np.arange(0, 16 / speed, step):
        v += step * (load - stiffness @ q - damping @ v) / mass
        gaps[2, INNER:HEAD] = bell(2 + speed * (time + step))
        root = np.linalg.cholesky((gaps / mass) @ gaps.T)
        closing = (gaps @ (q + step * v) + offsets) / step**2
        forces = nnls(root.T, -np.linalg.solve(root, closing))[0]
        v += step * forces @ gaps / mass
        q += step * v
        rows.append([time, *forces])
    return np.array(rows), velocities
