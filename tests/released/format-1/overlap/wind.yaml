format: 1
name: A short line with an overlap
speed: 250 km/h
start: 70 m
duration: 0.4 s
catenary: {preset: benchmark, spans: 3, element_length: 2.5 m, overlaps: [{span: 2}]}
pantographs:
  front: {preset: benchmark, uplift_force: 130 N}
wind: {speed: 15 m/s, yaw: 90 deg, stations_per_span: 2}
coupling: {step: 4 ms}
analysis: {spans: [1, 3]}
