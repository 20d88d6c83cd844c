# Adif CA-220, for 220 km/h at 25 kV.
format: 1
preset: adif-ca-200
contact_wire: {type: BC-150 CuAg0.1, tension: 18.37 kN}  # second-hand: Adif NAE 107
