# The DSA350S as the ORE measured it, from Jensen (1997), Table 4.1; its static force is 80 N.
format: 1
kind: lumped
masses: [5.9, 7.1, 11.8]
springs: [2650, 10000, 80]
dampers: [0, 0, 70]
# The table's aerodynamic uplift of 0.0066 v^2, assumed to act on the lowest mass.
aerodynamics: {drag_areas: [0, 0, 0], lift_areas: [0, 0, 0.010776]}
