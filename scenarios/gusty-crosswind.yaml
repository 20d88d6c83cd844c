# All four FMUs in three dimensions: the CX on a high-speed car, in turbulence with a gust.
format: 1
name: Gusty crosswind at 250 km/h
speed: 250 km/h

catenary: {preset: benchmark, spans: 12}

pantographs:
  front: {model: cx, uplift_force: 100 N}

vehicle:
  preset: high-speed
  track: {irregularity: low, seed: 1}

wind:
  speed: 15 m/s
  yaw: 75 deg
  turbulence: {spectrum: von-karman, seed: 1}
  gusts:
    - {speed: 6 m/s, position: 330 m, length: 120 m}

analysis: {spans: [4, 9]}
