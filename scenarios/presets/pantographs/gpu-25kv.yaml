# The SNCF GPU 25 kV, from Jensen (1997), Table 4.1; its static force is 70 N.
format: 1
kind: lumped
masses: [7, 8.1, 23]
springs: [9000, 1200, 0]
dampers: [0, 0, 140]
# The table's aerodynamic uplift of 0.018 v^2, assumed to act on the lowest mass.
aerodynamics: {drag_areas: [0, 0, 0], lift_areas: [0, 0, 0.029388]}
