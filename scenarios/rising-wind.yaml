# A timed event, an input from CSV, step control, a slower vehicle step and checkpoints.
format: 1
name: A head wind sets in, and an actuator answers
speed: 250 km/h

catenary: {preset: benchmark, spans: 12}

pantographs:
  front:
    model:
      preset: benchmark
      aerodynamics: {drag_areas: [0.05, 0, 0], lift_areas: [0.012, 0, 0]}  # assumed
    uplift_force: 95 N

vehicle: {preset: manchester-1}
wind: {speed: 0, yaw: 10 deg}

events:
  - {time: 3 s, set: wind.wind_speed, to: 22 m/s}

components:
  schedule: {csv: examples/actuator.csv}
connections:
  - {from: schedule.force, to: front.actuator_force}

coupling:
  step_control: {method: residual}
  steps: {vehicle: 4 ms}
checkpoint: {every: 2 s}
analysis: {spans: [4, 9]}
