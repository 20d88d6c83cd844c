# One pre-sag and spacing for two speeds, on lines with errors in their dropper lengths.
format: 1
name: A robust pre-sag and spacing
scenario: benchmark
set:
  catenary.spans: 12
  analysis.spans: [4, 9]
  catenary.defects.installation.dropper_length: 6.6 mm
  pantographs.front.mean_force: en50367
random:
  catenary.defects.installation.seed: seed
trials: 2
optimise:
  keys:
    catenary.droppers.presag: [0, 80 mm]
  dropper_spacing: {max_shift: 0.3}
  speeds: [260 km/h, 300 km/h]
  method: evolution
  population: 10
  runs: 400
  search_with: {catenary.dimensions: 2}
