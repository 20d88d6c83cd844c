# The single span with two rigid droppers of Arnold and Simeon's benchmark, section 2.2.
format: 1
spans: 1
span_length: 20 m
encumbrance: 1 m
# Their wires keep their tension, as the planar model's do, so EA only has to be large.
contact_wire: {tension: 15 kN, mass: 1.068 kg/m, EA: 1000 MN, EI: 150 N*m^2}
messenger: {tension: 15 kN, mass: 0.6 kg/m, EA: 1000 MN}
droppers:
  positions: [5.5, 14.5]
  lengths: [0.95, 0.95]
  rigid: true
  mass: 0.14 kg/m
  contact_clamp: 0.25 kg
  messenger_clamp: 0.25 kg
  inertia: false
damping: {alpha: 0.028}  # their 0.03 N s/m^2 on the contact wire
dimensions: 2
element_length: 0.04 m  # their 500 elements
transition: 1 m
