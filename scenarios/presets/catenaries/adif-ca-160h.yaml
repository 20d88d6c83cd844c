# Adif CA-160H, for 160 km/h at 3 kV or 25 kV, with twin contact wires.
format: 1
preset: adif-ca-160-b  # assumed: it has the same wires and tensions, so the same droppers are taken
