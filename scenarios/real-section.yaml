# A section from a span table, with a curve, defects and a warm day, run backwards while speeding up.
format: 1
name: A real section
direction: backward
speed_profile:
  - {position: 0 m, speed: 160 km/h}
  - {position: 600 m, speed: 200 km/h}

catenary:
  preset: benchmark
  layout: examples/spans.csv
  anchors: [5]
  temperature_change: 25 K
  defects:
    droppers:
      - {span: 4, dropper: 5, missing: true}
      - {span: 8, dropper: 3, length_error: 20 mm}
    supports: [{mast: 6, height_error: -15 mm}]
    masses: [{position: 480 m, mass: 3 kg}]
    wear: [{share: 0.15, from: 200 m, to: 300 m}]

pantographs:
  front: {model: benchmark, uplift_force: 110 N}

analysis: {spans: [2, 11]}
