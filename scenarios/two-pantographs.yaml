# Two pantographs 200 m apart: the second runs into the waves that the first leaves.
format: 1
name: Two pantographs at 300 km/h
speed: 300 km/h

catenary: {preset: benchmark}

pantographs:
  front: {preset: benchmark, uplift_force: 168 N}
  rear: {preset: benchmark, uplift_force: 168 N, offset: 200 m}

analysis: {spans: [6, 15]}
