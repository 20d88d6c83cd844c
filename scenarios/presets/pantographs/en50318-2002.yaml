# The two-mass reference pantograph of EN 50318:2002.
format: 1
kind: lumped
masses: [7.2, 15]  # head first
springs: [4200, 50]
dampers: [10, 90]
