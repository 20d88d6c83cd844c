# Siemens Sicat SR, a rigid conductor rail for 200 km/h. Its stiffnesses are assumed.
format: 1
spans: 50  # assumed: about one half-section
span_length: 8.5 m  # assumed: as in the program pantograph-rigid-ocs-amm; the maker allows 12 m
stagger: 0.3 m  # second-hand: Adif NAE 107
conductor_rail:
  mass: 7.267 kg/m  # computed: 6.2 kg/m from Siemens' sheet Sicat SR, and an AC-120 wire
  EI: 270 kN*m^2  # assumed: as in the program pantograph-rigid-ocs-amm
  joints: {spacing: 12 m, mass: 2.84 kg}  # assumed: as in the program pantograph-rigid-ocs-amm
support: {stiffness: 600 kN/m, mass: 7 kg}  # assumed: as in the program pantograph-rigid-ocs-amm
damping: {alpha: 0.0125, beta: 1e-4}  # assumed: as in the program pantograph-rigid-ocs-amm
