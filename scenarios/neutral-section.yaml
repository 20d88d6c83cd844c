# A short neutral section of two insulators. Their mass and length are those of Siemens' 8WL5545-4D,
# and their stiffness is assumed.
format: 1
name: A neutral section
speed: 120 km/h

catenary:
  preset: benchmark
  spans: 10
  insulators: [{position: 275 m, mass: 14.8 kg, length: 3.3 m, neutral: 3 m, hangers: true}]

pantographs:
  front: {model: benchmark, uplift_force: 90 N}

analysis: {spans: [3, 8]}
