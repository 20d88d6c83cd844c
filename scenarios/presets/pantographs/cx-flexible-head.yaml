# The CX with a flexible head, whose first modes are Ambrósio's 49.6 and 98.7 Hz.
format: 1
preset: cx
bodies:
  head:
    flexible:
      modes: 6
      damping_ratio: 0.01  # assumed
      elements: 4
      nodes:
        left: [0.55, 0.6, 1.52]
        left_spring: [0.55, 0.34, 1.52]
        middle: [0.55, 0, 1.52]
        right_spring: [0.55, -0.34, 1.52]
        right: [0.55, -0.6, 1.52]
      # Beam and end masses have the rigid head's mass and inertia. The stiffnesses are fitted to
      # vertical bending at 49.6 Hz, twisting at 98.7 Hz and bending along the track at 335 Hz.
      point_masses: {left: 0.9375, right: 0.9375}
      beams:
        - nodes: [left, left_spring, middle, right_spring, right]
          mass: 6.354
          polar_inertia: 0.175
          EA: 100 MN  # assumed
          GJ: 9792
          EI_vertical: 4614
          EI_lateral: 2.346e5
