# Resolved by Pantolink: presets are filled in, and all numbers are SI.
format: 1
name: A short line with an overlap
duration: 0.4
coupling:
  scheme: gauss-seidel
  step: 0.004
  order: []
  steps: {}
  iteration: {accelerator: iqn-ils, tolerance: 1e-05, max_iterations: 30}
  step_control: {method: fixed, tolerance: 0.01}
  backend: fmi
real_time: false
speed: 69.4444444444444
direction: forward
start: 70.0
catenary:
  spans: 3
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
  overlaps:
  - {span: 2, lift: 0.15, separation: 0.2}
  ends: tensioned
  temperature_change: 0.0
  damping: {alpha: 0.0125, beta: 0.0001}
  dynamics: nonlinear
  dimensions: 3
  small_terms: {bending: true}
  element_length: 2.5
  integrator: {method: hht}
pantographs:
  front:
    model:
      strips: {count: 1, spacing: 0.58, length: 1.2}
      kind: lumped
      masses: [7.5, 9.0, 6.0]
      springs: [7000.0, 15500.0, 160.0]
      dampers: [45.0, 0.1, 100.0]
    uplift_force: 130.0
    offset: 0.0
contact:
  law: penalty
  stiffness: 50000.0
  damping: 0.0
  hertz: {stiffness: 2000000000.0, exponent: 1.5, restitution: 0.8, least_impact_speed: 0.1}
  friction: 0.0
  spread: 0.0
analysis:
  spans: [1, 3]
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
