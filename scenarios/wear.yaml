# Where the wires of an overlap wear under two pantographs, and how the strips wear.
format: 1
name: Wear and fatigue through an overlap
speed: 300 km/h

catenary:
  preset: benchmark
  spans: 13
  overlaps: [{span: 7, lift: 0.15 m}]

pantographs:
  front: {model: benchmark, uplift_force: 168 N}
  rear: {model: benchmark, uplift_force: 168 N, offset: 100 m}

analysis: {spans: [4, 10]}

wear: {}  # relative wear; wire_rate and strip_rate turn it into mm² and mm
