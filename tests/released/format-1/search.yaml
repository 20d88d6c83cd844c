scenario: benchmark
set:
  catenary.spans: 3
  catenary.element_length: 3 m
  catenary.dimensions: 2
  analysis.spans: [2, 2]
  coupling.step: 2 ms
optimise:
  keys: {catenary.droppers.presag: [0, 80 mm]}
  population: 5
  runs: 100
