# Adif CA-200H, for 200 km/h at 3 kV or 25 kV, with twin contact wires.
format: 1
preset: adif-ca-160-b  # assumed: it has the same wires, so the same droppers are taken
contact_wire: {tension: 14.70 kN}  # second-hand: Adif NAE 107
messenger: {tension: 16.18 kN}  # second-hand: Adif NAE 107
droppers:
  rule:
    presag_ratio: 0.5 mm/m  # second-hand: Adif NAE 107
