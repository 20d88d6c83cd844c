# The stitched catenary of Gregori (2018), Paper C, Tables 8-10.
format: 1
spans: 20
span_length: 65 m
encumbrance: 1.3 m
stagger: 0.2 m
messenger_stagger: 0 m
# The values of EA are as printed, though they are a tenth of E times A in his Paper B.
contact_wire: {tension: 31.5 kN, mass: 1.374 kg/m, EA: 1.65 MN, EI: 238.7 N*m^2}
messenger: {tension: 15.75 kN, mass: 0.864 kg/m, EA: 1.042 MN, EI: 136.09 N*m^2}
stitch: {length: 18 m, tension: 3.5 kN, mass: 0.091 kg/m, EA: 0.11 MN}
droppers:
  positions: [6, 15.48, 24.18, 32.5, 40.82, 49.52, 59]
  EA: 0.11 MN
  mass: 0.091 kg/m
  contact_clamp: 0.21 kg
  messenger_clamp: 0.21 kg
steady_arm: {length: 1.15 m, mass: 1 kg/m, EA: 1.1 MN}
damping: {alpha: 0.0125, beta: 1e-4}  # assumed, as on the benchmark
