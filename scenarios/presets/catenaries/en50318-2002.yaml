# The reference catenary of EN 50318:2002; the axial stiffnesses are assumed.
format: 1
spans: 10
span_length: 60 m
encumbrance: 1.2 m
stagger: 0.2 m
contact_wire: {tension: 20 kN, mass: 1.35 kg/m, EA: 16.5 MN, EI: 0}
messenger: {tension: 16 kN, mass: 1.07 kg/m, EA: 13.2 MN, EI: 0}
droppers:
  positions: [5, 10.5, 17, 23.5, 30, 36.5, 43, 49.5, 55]
  stiffness: 100 kN/m
  mass: 0
steady_arm: {length: 1 m, mass: 1 kg/m}
damping: {alpha: 0, beta: 0}
element_length: 0.5 m
