# Adif CA-160 type B, for 160 km/h at 3 kV, with twin contact wires.
format: 1
preset: adif-ca-160-a
contact_wire: {type: BC-120 CuAg0.1, tension: 11.76 kN}  # second-hand: Adif NAE 107
