# How fast may the benchmark line be run, with its pre-sag and with half of it?
format: 1
name: Speed and pre-sag on the benchmark line
scenario: benchmark
set:
  catenary.spans: 12
  analysis.spans: [4, 9]
  pantographs.front.mean_force: en50367
sweep:
  catenary.droppers.presag: [55 mm, 27.5 mm]
  speed: {from: 240 km/h, to: 380 km/h, step: 20 km/h}
