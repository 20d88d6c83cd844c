# Into a canted curve through a clothoid, with steady arms that are set to 12 degrees.
format: 1
name: Into a canted curve
speed: 180 km/h

catenary:
  preset: benchmark
  span_length: 55 m
  steady_arm: {angle: 12 deg}
  layout:
    - {repeat: 3}
    - {repeat: 3, length: 50 m, radius: 1800 m, cant: 120 mm, transition: true}
    - {repeat: 4, length: 50 m, radius: 1800 m, cant: 120 mm}

pantographs:
  front: {model: benchmark, uplift_force: 110 N}

analysis: {spans: [3, 8]}
