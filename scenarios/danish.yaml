# Jensen's (1997) Danish line with his nonlinear planar cables, at 190 km/h. The scenario `jensen` has
# his pantograph's static force, lift and two strips, and is the one to hold against his tables.
format: 1
name: Jensen's Danish line
speed: 190 km/h

catenary: {preset: danish, dynamics: nonlinear, dimensions: 2, element_length: 1 m}

pantographs:
  front: {model: dsa350s-milan, uplift_force: 80 N}

wind: {speed: 0 m/s, stations_per_span: 0}  # for the pantograph's own lift
analysis: {spans: [1, 10]}
