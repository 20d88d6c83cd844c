# Adif CA-220, for 200 km/h at 3 kV, with twin contact wires.
format: 1
spans: 20  # assumed: one tension length
span_length: 60 m  # second-hand: Adif NAE 107
encumbrance: 1.4 m  # second-hand: Adif NAE 107
stagger: 0.2 m  # second-hand: Adif NAE 107
contact_wire:
  type: BC-150 CuAg0.1  # second-hand: Adif NAE 107
  count: 2  # second-hand: Adif NAE 107
  tension: 18.39 kN  # second-hand: Adif NAE 107
  spacing: 40 mm  # assumed
messenger: {type: Cu 185, tension: 24.28 kN}  # second-hand: Adif NAE 107
droppers:
  mass: 0.234 kg/m  # second-hand: Adif NAE 116, Cu 25 braid
  holds: alternate  # assumed: each of a pair holds one wire
  EA: 200 kN  # assumed: as on the 2015 benchmark
  contact_clamp: 0.165 kg  # assumed: as on the 2015 benchmark
  messenger_clamp: 0.195 kg  # assumed: as on the 2015 benchmark
  rule:
    presag_ratio: 0.5 mm/m  # second-hand: Adif NAE 107
    table:
      - {span: 60 m, positions: [5.25, 5.75, 12.25, 12.75, 19.25, 19.75, 26.25, 26.75, 33.25, 33.75, 40.25, 40.75, 47.25, 47.75, 54.25, 54.75]}  # second-hand: Adif NAE 116
      - {span: 55 m, positions: [5.2, 5.7, 11.5, 12, 17.8, 18.3, 24.1, 24.6, 30.4, 30.9, 36.7, 37.2, 43, 43.5, 49.3, 49.8]}  # second-hand: Adif NAE 116
      - {span: 50 m, positions: [5.25, 5.75, 11.75, 12.25, 18.25, 18.75, 24.75, 25.25, 31.25, 31.75, 37.75, 38.25, 44.25, 44.75]}  # second-hand: Adif NAE 116
      - {span: 40 m, positions: [5.25, 5.75, 11.05, 11.55, 16.85, 17.35, 22.65, 23.15, 28.45, 28.95, 34.25, 34.75]}  # second-hand: Adif NAE 116
      - {span: 30 m, positions: [5.15, 5.65, 11.55, 12.05, 17.95, 18.45, 24.35, 24.85]}  # second-hand: Adif NAE 116
steady_arm: {length: 1.2 m, mass: 0.73 kg/m}  # assumed: as on the 2015 benchmark
damping: {alpha: 0.0125, beta: 1e-4}  # assumed: as on the 2015 benchmark
