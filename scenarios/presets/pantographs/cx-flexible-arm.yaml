# The CX with a flexible upper arm, whose first modes are Ambrósio's 89.9 and 100.8 Hz.
format: 1
preset: cx
bodies:
  upper_arm:
    flexible:
      modes: 6
      damping_ratio: 0.01  # assumed
      nodes: {tail: [-1.53407, 0, 0.78881], knee: [-1.36152, 0, 0.84023], wrist: [0.55, 0, 1.41]}
      # Beam and end masses have the rigid arm's mass and inertia. EI is fitted to the two
      # frequencies, and GJ is that of a steel tube with the lower EI.
      point_masses: {tail: 1.025, wrist: 1.025}
      beams:
        - nodes: [tail, knee, wrist]
          mass: 6.23
          polar_inertia: 0.069
          EA: 142.7 MN
          GJ: 1.05e5
          EI_vertical: 1.362e5
          EI_lateral: 1.712e5
