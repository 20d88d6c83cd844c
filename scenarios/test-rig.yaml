# A run that keeps to the wall clock, as a test rig needs, and reports its step times.
format: 1
name: In real time
speed: 250 km/h
real_time: true

catenary: {preset: benchmark, spans: 10}

pantographs:
  front: {model: benchmark, uplift_force: 130 N}
