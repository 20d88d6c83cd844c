# Bane NOR's System 25, a stitched line for 250 km/h at 15 kV. Radii under 1200 m have no stitch.
format: 1
spans: 20  # assumed: one tension length
span_length: 60 m  # assumed
encumbrance: 1.8 m  # primary: Bane NOR, Mekanisk utforming System 25
stagger: 0.3 m  # second-hand: KLMAST
wire_height: 5.1 m  # primary: Bane NOR, TRV:00568
contact_wire: {type: AC-120 CuAg0.1, tension: 15 kN}  # primary: Bane NOR, Mekanisk utforming System 25
messenger: {type: Bz II 70, tension: 15 kN}  # primary: Bane NOR, Mekanisk utforming System 25
stitch:
  type: Bz II 35  # second-hand: KLMAST
  length: 18 m  # second-hand: KLMAST
  tension: 2.8 kN  # primary: Bane NOR, Mekanisk utforming System 25
droppers:
  mass: 0.089 kg/m  # second-hand: KLMAST, Bz II 10 flexible
  EA: 200 kN  # assumed: as on the 2015 benchmark
  contact_clamp: 0.165 kg  # assumed: as on the 2015 benchmark
  messenger_clamp: 0.195 kg  # assumed: as on the 2015 benchmark
  rule:
    first: 6 m  # assumed: as on Gregori's stitched line
    max_spacing: 9.5 m  # assumed: as on Gregori's stitched line
    presag_ratio: 0  # assumed
steady_arm: {length: 1.2 m, mass: 0.73 kg/m}  # assumed: as on the 2015 benchmark
damping: {alpha: 0.0125, beta: 1e-4}  # assumed: as on the 2015 benchmark
