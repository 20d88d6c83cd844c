# Bane NOR's System 20A, a stitched line for 200 km/h at 15 kV. Radii under 800 m have no stitch.
format: 1
preset: norway-20b
stitch:
  type: Bz II 35  # second-hand: KLMAST
  length: 14 m  # second-hand: KLMAST
  tension: 1.87 kN  # assumed: the same share of the messenger's as in System 25
