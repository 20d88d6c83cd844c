# The DSA250, second-hand from the program pantograph-rigid-ocs-amm, which gives it no aerodynamic force.
format: 1
kind: lumped
masses: [7.51, 5.855, 4.645]  # second-hand: the program pantograph-rigid-ocs-amm
springs: [8380, 6200, 80]  # second-hand: the same program
dampers: [0, 0, 70]  # second-hand: the same program
