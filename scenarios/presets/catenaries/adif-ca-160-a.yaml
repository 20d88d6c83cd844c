# Adif CA-160 type A, for 160 km/h at 3 kV, with twin contact wires.
format: 1
spans: 20  # assumed: one tension length
span_length: 60 m  # second-hand: Adif NAE 107
encumbrance: 1.4 m  # second-hand: Adif NAE 107
stagger: 0.2 m  # second-hand: Adif NAE 107
contact_wire:
  type: BC-107 Cu  # second-hand: Adif NAE 107
  count: 2  # second-hand: Adif NAE 107
  tension: 10.29 kN  # second-hand: Adif NAE 107
  spacing: 40 mm  # assumed
messenger: {type: Cu 150, tension: 13.97 kN}  # second-hand: Adif NAE 107
droppers:
  mass: 0.234 kg/m  # second-hand: Adif NAE 116, Cu 25 braid
  holds: alternate  # assumed: each of a pair holds one wire
  EA: 200 kN  # assumed: as on the 2015 benchmark
  contact_clamp: 0.165 kg  # assumed: as on the 2015 benchmark
  messenger_clamp: 0.195 kg  # assumed: as on the 2015 benchmark
  rule:
    presag_ratio: 0.6 mm/m  # second-hand: Adif NAE 107
    table:
      - {span: 60 m, positions: [4.75, 5.25, 11, 11.5, 17.25, 17.75, 23.5, 24, 29.75, 30.25, 36, 36.5, 42.25, 42.75, 48.5, 49, 54.75, 55.25]}  # second-hand: Adif NAE 116
      - {span: 54 m, positions: [4.7, 5.2, 11, 11.5, 17.3, 17.8, 23.6, 24.1, 29.9, 30.4, 36.2, 36.7, 42.5, 43, 48.8, 49.3]}  # second-hand: Adif NAE 116
      - {span: 50 m, positions: [4.8, 5.3, 10.5, 11, 16.2, 16.7, 21.9, 22.4, 27.6, 28.1, 33.3, 33.8, 39, 39.5, 44.7, 45.2]}  # second-hand: Adif NAE 116
      - {span: 42 m, positions: [4.7, 5.2, 10.05, 10.55, 15.4, 15.9, 20.75, 21.25, 26.1, 26.6, 31.45, 31.95, 36.8, 37.3]}  # second-hand: Adif NAE 116
      - {span: 30 m, positions: [4.75, 5.25, 9.75, 10.25, 14.75, 15.25, 19.75, 20.25, 24.75, 25.25]}  # second-hand: Adif NAE 116
steady_arm: {length: 1.2 m, mass: 0.73 kg/m}  # assumed: as on the 2015 benchmark
damping: {alpha: 0.0125, beta: 1e-4}  # assumed: as on the 2015 benchmark
