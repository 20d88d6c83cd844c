# Siemens SICAT H1.0 as Adif has it, a stitched line for 330 km/h at 25 kV.
format: 1
spans: 20  # assumed: one tension length
span_length: 65 m  # second-hand: Adif NAE 107
encumbrance: 1.6 m  # second-hand: Adif NAE 107
stagger: 0.3 m  # second-hand: Adif NAE 107
contact_wire: {type: AC-120 CuMg0.5, tension: 27 kN}  # second-hand: Adif NAE 107, and NAE 108 for the wire
messenger: {type: Bz II 120, tension: 21 kN}  # second-hand: Adif NAE 107, and NAE 108 for the strand
stitch: {type: Bz II 25, length: 22 m, tension: 3.5 kN}  # second-hand: Adif NAE 107
droppers:
  mass: 0.089 kg/m  # assumed: Bz II 10 flexible
  EA: 200 kN  # assumed: as on the 2015 benchmark
  contact_clamp: 0.165 kg  # assumed: as on the 2015 benchmark
  messenger_clamp: 0.195 kg  # assumed: as on the 2015 benchmark
  rule:
    first: 6 m  # assumed: as on Gregori's stitched line
    max_spacing: 9.5 m  # assumed: as on Gregori's stitched line
    presag_ratio: 0  # second-hand: Adif NAE 107
steady_arm: {length: 1.2 m, mass: 0.73 kg/m}  # assumed: as on the 2015 benchmark
damping: {alpha: 0.0125, beta: 1e-4}  # assumed: as on the 2015 benchmark
