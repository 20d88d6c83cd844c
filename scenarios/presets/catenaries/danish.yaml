# The light simple catenary of the Danish railways, from Jensen (1997), section 4.4.
format: 1
spans: 20
span_length: 60 m
encumbrance: 1 m
stagger: 0.2 m
contact_wire: {tension: 12 kN, mass: 0.91 kg/m, EA: 12.4 MN, EI: 98.6 N*m^2}
messenger: {tension: 12 kN, mass: 0.5 kg/m, EA: 5 MN, EI: 50 N*m^2}
droppers:
  positions: [6, 18, 30, 42, 54]
  presag: 60 mm
  EA: 1 MN  # assumed: 10 mm^2 of bronze
steady_arm: {length: 1.1 m, mass: 1.4 kg/m}
support: {stiffness: 280 kN/m}
ends: fixed
damping: {alpha: 0.0125}  # he has a little viscous damping and no other; its size is assumed
