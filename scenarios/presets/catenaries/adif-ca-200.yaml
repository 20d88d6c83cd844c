# Adif CA-200, for 200 km/h at 25 kV.
format: 1
spans: 20  # assumed: one tension length
span_length: 60 m  # second-hand: Adif NAE 107
encumbrance: 1.4 m  # second-hand: Adif NAE 107
stagger: 0.2 m  # second-hand: Adif NAE 107
contact_wire: {type: BC-120 CuAg0.1, tension: 15.45 kN}  # second-hand: Adif NAE 107
messenger: {type: Cu 95, tension: 15.43 kN}  # second-hand: Adif NAE 107
droppers:
  mass: 0.143 kg/m  # second-hand: Adif NAE 107, Bz II 16
  EA: 200 kN  # assumed: as on the 2015 benchmark
  contact_clamp: 0.165 kg  # assumed: as on the 2015 benchmark
  messenger_clamp: 0.195 kg  # assumed: as on the 2015 benchmark
  rule:
    first: 5 m  # assumed: near that of Adif's twin-wire lines
    max_spacing: 9.5 m  # assumed: as on Gregori's stitched line
    presag_ratio: 0.4 mm/m  # second-hand: Adif NAE 107
steady_arm: {length: 1.2 m, mass: 0.73 kg/m}  # assumed: as on the 2015 benchmark
damping: {alpha: 0.0125, beta: 1e-4}  # assumed: as on the 2015 benchmark
