# The contact force for any lengths of one span's droppers, as in Gregori's (2018) Eq. 4.4. The model
# is linear, so it needs a passage that is gentle enough to leave the droppers taut.
format: 1
name: A passage for any dropper lengths
scenario: benchmark
set:
  catenary: {preset: danish, spans: 4, element_length: 1 m, dimensions: 2, damping: {beta: 1e-4}}
  catenary.droppers.presag: 20 mm
  speed: 140 km/h
  start: 30 m
  pantographs.front.uplift_force: 90 N
  analysis.spans: [2, 3]
parametric: {spans: [2, 2], range: 10 mm, checks: 5, dynamic: true, runs: 10}
