# Adif C-350-TR-250, a stitched line for 250 km/h at 25 kV.
format: 1
preset: adif-c-350
contact_wire: {tension: 20.58 kN}  # second-hand: Adif NAE 107
stitch: {tension: 3.09 kN}  # second-hand: Adif NAE 107
