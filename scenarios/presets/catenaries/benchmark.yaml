# The AC simple catenary of the 2015 benchmark, as Gregori (2018) gives it.
format: 1
spans: 20
span_length: 55 m
encumbrance: 1.2 m
stagger: 0.2 m
contact_wire: {tension: 22 kN, mass: 1.35 kg/m, EA: 15 MN, EI: 195 N*m^2}
messenger: {tension: 16 kN, mass: 1.08 kg/m, EA: 11.64 MN, EI: 131.7 N*m^2}
droppers:
  positions: [4.5, 10.25, 16, 21.75, 27.5, 33.25, 39, 44.75, 50.5]
  sag: [0, 24 mm, 41 mm, 52 mm, 55 mm, 52 mm, 41 mm, 24 mm, 0]  # below the wire's height at the steady arms
  EA: 200 kN
  mass: 0.117 kg/m
  contact_clamp: 0.165 kg
  messenger_clamp: 0.195 kg
steady_arm: {length: 1.2 m, mass: 0.73 kg/m}
support: {stiffness: 500 kN/m, damping: 1000 N*s/m}  # rigid when left out
damping: {alpha: 0.0125, beta: 1e-4}
element_length: 0.5 m
