# The wire of a branch comes down beside the line's own at mast 5, and leaves to the left.
format: 1
name: Under a crossover
speed: 160 km/h

catenary:
  preset: benchmark
  spans: 10
  crossovers: [{mast: 5, side: left, height: 30 mm}]

pantographs:
  front: {model: benchmark, uplift_force: 100 N}

analysis: {spans: [3, 8]}
