# The two-mass pantograph of Arnold and Simeon's benchmark; its static force is 70 N.
format: 1
kind: lumped
masses: [9, 17]
springs: [7000, 0]
dampers: [30, 130]
