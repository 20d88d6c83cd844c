# Run this with `pantolink study FILE --out results/study`. docs/studies.md has the other kinds.
format: 1
name: My first study
scenario: benchmark  # a shipped name, or your file

set:  # any keys of the scenario, for all trials
  catenary.spans: 12
  analysis.spans: [4, 9]
  pantographs.front.mean_force: en50367

sweep:  # every combination is run
  speed: {from: 260 km/h, to: 340 km/h, step: 40 km/h}
  # pantographs.front.model: [benchmark, cx]

# Draws at each point of the sweep, or without a sweep:
# random:
#   catenary.contact_wire.tension: {normal: [22 kN, 500 N]}
# trials: 20
