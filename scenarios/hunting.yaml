# Kulkarni's car above its critical speed: a kink of 2 mm in the track sets it hunting.
format: 1
name: Hunting
speed: 170 km/h

catenary: {preset: benchmark, spans: 10, element_length: 1 m}

pantographs:
  front: {model: cx, uplift_force: 95 N}

vehicle:
  preset: kulkarni
  track: {file: examples/kink.csv}
