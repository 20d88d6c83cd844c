# The DSA380, second-hand from Wang, Liu and others on pantograph arcing, Table II; its static force is 70 N.
format: 1
kind: lumped
masses: [7.12, 6.0, 5.8]  # second-hand: Wang, Liu and others, Table II
springs: [9430, 14100, 0.1]  # second-hand: Wang, Liu and others, Table II
dampers: [0, 0, 70]  # second-hand: Wang, Liu and others, Table II
# Their 0.00095 v^2, without two terms that add under 0.5 N. That v is in km/h is inferred.
aerodynamics: {coefficient: 0.00095 N/(km/h)^2}  # second-hand: Wang, Liu and others; its unit is inferred
