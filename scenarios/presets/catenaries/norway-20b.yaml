# Bane NOR's System 20B, for 160 km/h at 15 kV.
format: 1
spans: 20  # assumed: one tension length
span_length: 60 m  # assumed
encumbrance: 1.8 m  # assumed: as in System 25
stagger: 0.3 m  # second-hand: KLMAST
wire_height: 5.6 m  # primary: Bane NOR, TRV:00568
contact_wire: {type: AC-100 Cu, tension: 10 kN}  # second-hand: KLMAST
messenger: {type: Bz II 50, tension: 10 kN}  # second-hand: KLMAST
droppers:
  mass: 0.089 kg/m  # second-hand: KLMAST, Bz II 10 flexible
  EA: 200 kN  # assumed: as on the 2015 benchmark
  contact_clamp: 0.165 kg  # assumed: as on the 2015 benchmark
  messenger_clamp: 0.195 kg  # assumed: as on the 2015 benchmark
  rule:
    first: 5 m  # assumed: near that of Adif's twin-wire lines
    max_spacing: 11 m  # primary: Bane NOR, TRV:00693
    presag_ratio: 0  # assumed
steady_arm: {length: 1.2 m, mass: 0.73 kg/m}  # assumed: as on the 2015 benchmark
damping: {alpha: 0.0125, beta: 1e-4}  # assumed: as on the 2015 benchmark
