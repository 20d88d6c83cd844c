# Two sections of the benchmark line, whose wires take over from each other in span 7.
format: 1
name: Through an overlap
speed: 250 km/h

catenary:
  preset: benchmark
  spans: 13
  overlaps: [{span: 7, lift: 0.15 m}]

pantographs:
  front: {model: benchmark, uplift_force: 135 N}

analysis: {spans: [4, 10]}
