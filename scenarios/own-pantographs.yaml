# Two pantographs of the user's own: a Python class, and a data file whose head has a modal file.
format: 1
name: A class and a data file
speed: 250 km/h

catenary: {preset: benchmark, spans: 12}

pantographs:
  front:
    model:
      class: examples/two_mass_pantograph.py:TwoMassPantograph
      parameters: {head: 7, frame: 15, spring: 5000, quadratic_damping: 100}
    uplift_force: 125 N
  rear:
    model: examples/cx-with-modal-head.yaml
    uplift_force: 125 N
    offset: 200 m

analysis: {spans: [4, 9]}
