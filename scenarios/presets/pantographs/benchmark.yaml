# The three-mass pantograph of the 2015 benchmark, as Gregori (2018) gives it.
format: 1
kind: lumped
masses: [7.5, 9, 6]  # head first
springs: [7000, 15500, 160]
dampers: [45, 0.1, 100]
