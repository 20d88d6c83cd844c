# One pantograph, the DSA380, on two lines from the catalogue. The rooms for uplift are assumed.
format: 1
name: The DSA380 for 300 km/h
scenario:
  - {scenario: adif-c-350, uplift_room: 250 mm}
  - {scenario: sicat-h1.0, uplift_room: 200 mm, uplift_stop: true}
set: {catenary.spans: 16, catenary.element_length: 1 m, coupling.step: 2 ms}
supply: ac
design_speed: 300 km/h
speeds: [200 km/h]
pantographs: [dsa380]
spacing: A
