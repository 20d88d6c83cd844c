# The DSA350S as measured in Milan, from Jensen (1997), Table 4.1; its static force is 80 N.
format: 1
kind: lumped
masses: [6, 9, 5]
springs: [4500, 7000, 500]
dampers: [20, 7, 70]
# The table's aerodynamic uplift of 0.0066 v^2, assumed to act on the lowest mass.
aerodynamics: {drag_areas: [0, 0, 0], lift_areas: [0, 0, 0.010776]}
