format: 1
name: A short line in wind
speed: 250 km/h
start: 25 m
duration: 0.8 s
catenary: {preset: benchmark, spans: 2, element_length: 2.5 m}
pantographs:
  front: {preset: benchmark, uplift_force: 130 N}
vehicle: {preset: manchester-1, track: {seed: 7}}
wind: {speed: 12 m/s, yaw: 90 deg, stations_per_span: 1}
coupling: {step: 4 ms}
analysis: {spans: [1, 2]}
limits: {preset: ac}
