# Kulkarni's (2016) multibody CX at 200 km/h, without aerodynamic loads.
format: 1
name: Kulkarni's CX without wind
speed: 200 km/h

catenary: {preset: kulkarni}

pantographs:
  front:
    model: cx
    uplift_force: 110 N

analysis: {spans: [3, 10]}
