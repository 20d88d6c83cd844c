"""The six-degree-of-freedom coach, written out by hand from its equations of motion."""

import numpy as np

AXLES = np.array([10.78, 8.22, -8.22, -10.78])


def coach_matrices():
    """M, C, K over (body z, pitch, front bogie z, pitch, rear bogie z, pitch); wheel C and K."""
    half_spacing, half_base = 9.5, 1.28

    def coupling(primary, secondary):
        p, s, arm = 2 * primary, 2 * secondary, 2 * secondary * half_spacing
        own = np.diag([2 * s, 2 * arm * half_spacing, *[s + 2 * p, 2 * p * half_base**2] * 2])
        own[0, [2, 4]] = own[[2, 4], 0] = -s
        own[1, [2, 4]] = own[[2, 4], 1] = -arm, arm
        wheels = np.zeros((6, 4))
        wheels[2:4, :2] = wheels[4:, 2:] = p * np.array([[1, 1], [half_base, -half_base]])
        return own, wheels

    (damping, wheel_damping), (stiffness, wheel_stiffness) = (
        coupling(4e3, 20e3),
        coupling(1220e3, 430e3),
    )
    mass = np.diag([32000, 1.97e6, 2615, 1476, 2615, 1476])
    return mass, damping, stiffness, wheel_damping, wheel_stiffness
