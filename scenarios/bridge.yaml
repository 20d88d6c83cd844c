# An articulated set crosses a light bridge of three spans, under a measured wind.
format: 1
name: Over a bridge
speed: 180 km/h

catenary: {preset: benchmark, spans: 8}

pantographs:
  front:
    model:
      preset: benchmark
      aerodynamics:  # assumed: the head's lift grows with the angle of attack
        drag_areas: [0.05, 0.07, 0.015]
        lift_areas: [{table: [[-10 deg, 0.005], [10 deg, 0.035]]}, 0.02, -0.0085]
    uplift_force: 40 N

vehicle:
  preset: articulated
  track:
    irregularity: low
    bridge:  # assumed
      {start: 150 m, spans: [35 m, 45 m, 35 m], mass: 8000 kg/m, EI: 6e10 N*m^2, pier_stiffness: 1e10 N/m}

wind: {file: examples/wind.csv}
