# Adif C-350-TR-200, for 200 km/h at 25 kV.
format: 1
preset: adif-ca-200  # assumed: it has the same span, messenger and pre-sag, so the same droppers are taken
contact_wire: {type: BC-150 CuMg0.5, tension: 15.43 kN}  # second-hand: Adif NAE 107
