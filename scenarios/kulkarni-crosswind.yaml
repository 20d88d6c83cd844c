# Kulkarni's (2016) multibody CX at 200 km/h, in a wind of 20 m/s at 15 degrees.
format: 1
name: Kulkarni's CX in a crosswind
speed: 200 km/h

catenary: {preset: kulkarni}

pantographs:
  front:
    model: cx
    uplift_force: 110 N

wind: {speed: 20 m/s, yaw: 15 deg}

analysis: {spans: [3, 10]}
