format: 1
name: A short line with an overlap
speed: 250 km/h
start: 70 m
duration: 0.4 s
catenary: {preset: benchmark, spans: 3, dynamics: nonlinear, element_length: 2.5 m, overlaps: [{span: 2}]}
pantographs:
  front: {preset: benchmark, uplift_force: 130 N}
coupling: {step: 4 ms}
analysis: {spans: [1, 3]}
