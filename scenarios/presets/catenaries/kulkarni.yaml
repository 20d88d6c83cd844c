# The simple catenary of Kulkarni (2016), with assumed droppers, encumbrance and damping.
format: 1
spans: 20
span_length: 56.25 m
encumbrance: 1.4 m  # assumed
stagger: 0
# Copper of 144 mm^2; EI is that of a round wire.
contact_wire: {tension: 20 kN, mass: 1.29 kg/m, EA: 17.28 MN, EI: 198 N*m^2}
messenger: {tension: 14 kN, mass: 1.29 kg/m, EA: 17.28 MN, EI: 198 N*m^2}
droppers:
  positions: [6.25, 12.5, 18.75, 25, 31.25, 37.5, 43.75, 50]  # assumed: at the nodes of his mesh
  stiffness: 200 kN/m
damping: {alpha: 0.0125, beta: 1e-4}  # assumed, as in the 2015 benchmark
