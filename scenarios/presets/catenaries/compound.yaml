# A heavy compound catenary, with an auxiliary wire. All values are assumed.
format: 1
spans: 16
span_length: 50 m
encumbrance: 1.5 m
stagger: 0.2 m
contact_wire: {tension: 19.6 kN, mass: 1.51 kg/m, EA: 20 MN, EI: 270 N*m^2}
messenger: {tension: 24.5 kN, mass: 1.45 kg/m, EA: 35 MN, EI: 100 N*m^2}
auxiliary: {tension: 14.7 kN, mass: 1.38 kg/m, EA: 17 MN, EI: 60 N*m^2, height: 0.15 m, droppers: [5, 15, 25, 35, 45]}
droppers:
  positions: [2.5, 7.5, 12.5, 17.5, 22.5, 27.5, 32.5, 37.5, 42.5, 47.5]
  EA: 200 kN
  mass: 0.117 kg/m
  contact_clamp: 0.15 kg
  messenger_clamp: 0.1 kg
damping: {alpha: 0.0125, beta: 1e-4}
