# All four FMUs: the benchmark line and pantograph on a coach, in a steady crosswind.
format: 1
name: Crosswind at 250 km/h
speed: 250 km/h

catenary:
  preset: benchmark
  spans: 12

pantographs:
  front:
    model:
      preset: benchmark
      # Assumed: Kulkarni's (2016) values for head, upper arm, and lower arm with its link,
      # each acting on one of the three masses.
      aerodynamics:
        drag_areas: [0.05, 0.07, 0.015]
        lift_areas: [0.02, 0.02, -0.0085]
    mean_force: en50367

vehicle:
  preset: manchester-1
  track: {irregularity: low, seed: 1}

wind:
  speed: 20 m/s
  yaw: 75 deg  # 0 is a head wind, and 90 deg comes from the left

analysis: {spans: [4, 9]}
