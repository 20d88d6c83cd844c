"""A pantograph as a user's own class: two masses, with a damper that grows with its speed."""

from collections.abc import Sequence
from typing import Any


class TwoMassPantograph:
    """The state is the height of head and frame, then their velocities."""

    def __init__(self, head: float, frame: float, spring: float, quadratic_damping: float) -> None:
        self.head, self.frame = head, frame
        self.spring, self.quadratic_damping = spring, quadratic_damping

    def rest(self, inputs: Any) -> list[float]:
        # Nothing holds the frame, so the head settles on a tether, which the master slackens.
        head = inputs.rest_z[0] + (inputs.uplift_force - inputs.contact_force[0]) / 1e5
        return [head, head + inputs.uplift_force / self.spring, 0.0, 0.0]

    def rates(self, state: Sequence[float], inputs: Any) -> list[float]:
        head_z, frame_z, head_vz, frame_vz = state
        push = self.spring * (frame_z - head_z) + 30 * (frame_vz - head_vz)
        lift = inputs.uplift_force - self.damper(frame_vz - inputs.base_vz)
        return [
            head_vz,
            frame_vz,
            (push - inputs.contact_force[0]) / self.head,
            (lift - push) / self.frame,
        ]

    def outputs(self, state: Sequence[float], inputs: Any) -> dict[str, float]:
        on_roof = self.damper(state[3] - inputs.base_vz) - inputs.uplift_force
        return {"strip_z": state[0], "strip_vz": state[2], "base_fz": on_roof}

    def damper(self, speed: float) -> float:
        return (130 + self.quadratic_damping * abs(speed)) * speed
