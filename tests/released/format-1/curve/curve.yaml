format: 1
speed: 160 km/h
duration: 0.05
start: 30
catenary:
  preset: benchmark
  element_length: 4
  layout: [{repeat: 2, length: 55, radius: 1500}]
pantographs:
  front: {model: cx, uplift_force: 120}
