# A tramway's single wire on soft suspensions. All values are assumed.
format: 1
spans: 12
span_length: 30 m
stagger: 0.3 m
contact_wire: {tension: 10 kN, mass: 0.95 kg/m, EA: 12.8 MN, EI: 110 N*m^2}
steady_arm: {length: 1 m, mass: 0.5 kg/m}
support: {stiffness: 2.5 kN/m, damping: 20 N*s/m}
damping: {alpha: 0.0125, beta: 1e-4}
