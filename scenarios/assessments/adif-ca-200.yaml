# Adif's CA-200 from the catalogue, for 200 km/h.
format: 1
name: Adif CA-200 for 200 km/h
scenario: adif-ca-200
set: {catenary.spans: 16, catenary.element_length: 1 m, coupling.step: 2 ms}
supply: ac
design_speed: 200 km/h
pantographs: [dsa380, dsa250]
spacing: A
uplift_room: 150 mm  # assumed: Adif gives this for CA-160
