# The Schunk WBL88, from Jensen (1997), Table 4.1; its static force is 70 N.
format: 1
kind: lumped
masses: [6.6, 19.7]
springs:
  # k(x) x, with k = 4400 + 2.364e7 x^2 - 7.364e10 x^4. Assumed: k stays at its peak beyond 12.7 mm.
  - table: [[-0.02, -125.9], [-0.0127, -80.0], [-0.01, -60.3], [-0.0075, -41.2], [-0.005, -24.7], [-0.0025, -11.4], [0.0, 0.0],
            [0.0025, 11.4], [0.005, 24.7], [0.0075, 41.2], [0.01, 60.3], [0.0127, 80.0], [0.02, 125.9]]
  # Assumed. The table prints 10000 N/m, with which 7 mm of rise would take all the static force.
  - 0
dampers: [75.6, {extension: 0, compression: 63.5}]
friction: [0, 17]
# The table's aerodynamic uplift of 0.00648 v^2, assumed to act on the lowest mass.
aerodynamics: {drag_areas: [0, 0], lift_areas: [0, 0.01058]}
