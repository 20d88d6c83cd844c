# The three-mass pantograph that Gregori (2018) runs on the stitched line (Paper C, Table 11).
format: 1
kind: lumped
masses: [6.6, 5.8, 5.8]
springs: [7000, 14100, 80]
dampers: [0, 0, 70]
