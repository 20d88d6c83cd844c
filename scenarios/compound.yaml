# A compound line under ice, in the fast planar model.
format: 1
name: A compound line under ice
speed: 270 km/h

catenary:
  preset: compound
  dimensions: 2
  defects: {ice: [{mass: 0.1 kg/m}]}

pantographs:
  front: {model: benchmark, uplift_force: 135 N}
