# An overlap of four spans with its anchor spans, into a wire run with a higher tension; and the
# heights and loads that `statics` lists for three design cases.
format: 1
name: An overlap of four spans
speed: 250 km/h

catenary:
  preset: benchmark
  spans: 14
  steady_arm: {stop: 150 mm}
  equipment:
    tighter: {contact_wire: {tension: 24 kN}, droppers: {presag: 30 mm}}
  overlaps: [{span: 6, spans: 4, lift: 0.4 m, equipment: tighter}]
  design_cases:
    - {name: hot, temperature_change: 50 K, wear: 0.2}
    - {name: ice, temperature_change: -20 K, ice: 0.5 kg/m, wind: 15 m/s}
    - {name: storm, wind: 30 m/s}

pantographs:
  front: {model: benchmark, uplift_force: 135 N}

analysis: {spans: [4, 11]}
