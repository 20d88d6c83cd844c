# Resolved by Pantolink: presets are filled in, and all numbers are SI.
format: 1
name: curve
duration: 0.05
coupling:
  scheme: gauss-seidel
  step: 0.001
  order: []
  steps: {}
  iteration: {accelerator: iqn-ils, tolerance: 1e-05, max_iterations: 30}
  step_control: {method: fixed, tolerance: 0.01}
  backend: fmi
real_time: false
speed: 44.4444444444444
direction: forward
start: 30.0
catenary:
  spans: 2
  span_length: 55.0
  encumbrance: 1.2
  stagger: 0.2
  contact_wire: {tension: 22000.0, mass: 1.35, EA: 15000000.0, EI: 195.0, expansion: 1.7e-05}
  messenger: {tension: 16000.0, mass: 1.08, EA: 11640000.0, EI: 131.7, expansion: 1.7e-05}
  droppers:
    positions: [4.5, 10.25, 16.0, 21.75, 27.5, 33.25, 39.0, 44.75, 50.5]
    sag: [0.0, 0.024, 0.041, 0.052, 0.055, 0.052, 0.041, 0.024, 0.0]
    EA: 200000.0
    mass: 0.117
    contact_clamp: 0.165
    messenger_clamp: 0.195
    inertia: true
  steady_arm: {length: 1.2, mass: 0.73, EA: 10000000.0}
  support: {stiffness: 500000.0, damping: 1000.0}
  layout:
  - {repeat: 2, length: 55.0, radius: 1500.0, cant: 0.0}
  ends: tensioned
  temperature_change: 0.0
  damping: {alpha: 0.0125, beta: 0.0001}
  dynamics: linear
  dimensions: 3
  small_terms: {bending: true}
  element_length: 4.0
  integrator: {method: hht}
pantographs:
  front:
    model:
      kind: multibody
      bodies:
        lower_arm:
          mass: 32.18
          centre: [-0.68076, 0.0, 0.42011]
          inertia: [0.31, 10.43, 10.65]
          orientation: [0.0, 0.55288, 0.0]
          aerodynamics:
          - {drag_area: 0.007, lift_area: -0.0075}
        lower_link:
          mass: 3.1
          centre: [-0.98563, 0.0, 0.394405]
          inertia: [0.05, 0.46, 0.46]
          orientation: [0.0, 0.62346, 0.0]
          aerodynamics:
          - {drag_area: 0.008, lift_area: -0.001}
        upper_arm:
          mass: 15.6
          centre: [-0.49204, 0.0, 1.0994]
          inertia: [0.15, 7.76, 7.86]
          orientation: [0.0, -0.28968, 0.0]
          aerodynamics:
          - {drag_area: 0.07, lift_area: 0.02}
        upper_link:
          mass: 1.15
          centre: [-0.364125, 0.0, 1.074405]
          inertia: [0.05, 0.48, 0.48]
          orientation: [0.0, -0.30282, 0.0]
          aerodynamics: []
        plunger:
          mass: 1.51
          centre: [0.55, 0.0, 1.41]
          inertia: [0.07, 0.05, 0.07]
          orientation: [0.0, 0.0, 0.0]
          aerodynamics: []
        head:
          mass: 9.5
          centre: [0.55, 0.0, 1.52]
          inertia: [1.59, 0.21, 1.78]
          orientation: [0.0, 0.0, 0.0]
          aerodynamics:
          - {drag_area: 0.05, lift_area: 0.02}
      joints:
        pivot:
          bodies: [base, lower_arm]
          point: [0.0, 0.0, 0.0]
          kind: revolute
          axis: [0.0, 1.0, 0.0]
        knee:
          bodies: [lower_arm, upper_arm]
          point: [-1.36152, 0.0, 0.84023]
          kind: revolute
          axis: [0.0, 1.0, 0.0]
        wrist:
          bodies: [upper_arm, plunger]
          point: [0.55, 0.0, 1.41]
          kind: revolute
          axis: [0.0, 1.0, 0.0]
        lower_link_foot:
          bodies: [base, lower_link]
          point: [-0.43719, 0.0, 0.0]
          kind: spherical
        lower_link_top:
          bodies: [lower_link, upper_arm]
          point: [-1.53407, 0.0, 0.78881]
          kind: spherical
        upper_link_foot:
          bodies: [lower_arm, upper_link]
          point: [-1.27825, 0.0, 0.78881]
          kind: spherical
        upper_link_top:
          bodies: [upper_link, plunger]
          point: [0.55, 0.0, 1.36]
          kind: spherical
        guide:
          bodies: [plunger, head]
          point: [0.55, 0.0, 1.52]
          kind: revolute-prismatic
          axis: [1.0, 0.0, 0.0]
          direction: [0.0, 0.0, 1.0]
      elements:
        left_spring:
          bodies: [plunger, head]
          point: [0.55, 0.34, 1.52]
          along: [0.0, 0.0, 1.0]
          stiffness: 3600.0
          damping: 13.0
          friction: 0.0
          preload: -46.6
        right_spring:
          bodies: [plunger, head]
          point: [0.55, -0.34, 1.52]
          along: [0.0, 0.0, 1.0]
          stiffness: 3600.0
          damping: 13.0
          friction: 0.0
          preload: -46.6
        base_damper:
          bodies: [base, lower_arm]
          point: [0.0, 0.0, 0.0]
          about: [0.0, 1.0, 0.0]
          stiffness: 500.0
          damping: 750.0
          friction: 0.0
          preload: 0.0
      actuator:
        bodies: [base, lower_arm]
        point: [0.0, 0.0, 0.0]
        about: [0.0, 1.0, 0.0]
      strips:
      - body: head
        centre: [0.55, 0.0, 1.52]
        length: 1.2
    uplift_force: 120.0
    offset: 0.0
contact:
  law: penalty
  stiffness: 50000.0
  damping: 0.0
  hertz: {stiffness: 2000000000.0, exponent: 1.5, restitution: 0.8, least_impact_speed: 0.1}
  friction: 0.0
  spread: 0.0
limits:
  min_mean_force:
  - {constant: 60.0, quadratic: 0.00047}
  max_mean_force:
  - {up_to: 55.5555555555556, constant: 90.0, quadratic: 0.00047}
  - {constant: 70.0, quadratic: 0.00097}
  max_force:
  - {up_to: 55.5555555555556, constant: 300.0, quadratic: 0.0}
  - {up_to: 88.8888888888889, constant: 350.0, quadratic: 0.0}
  - {constant: 400.0, quadratic: 0.0}
  max_std_ratio: 0.3
  min_statistical_force: 0.0
  max_uplift: 0.12
  max_vertical_range: 0.08
  max_lateral_offset: 0.4
