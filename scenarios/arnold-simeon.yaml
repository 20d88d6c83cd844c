# Arnold and Simeon's benchmark at 48 m/s, with rigid contact and rigid droppers.
format: 1
name: Arnold and Simeon's benchmark
speed: 48 m/s
start: 2 m
duration: 0.33 s  # to 18 m

catenary: {preset: arnold-simeon}
contact: {law: rigid}

pantographs:
  front: {model: arnold-simeon, uplift_force: 8.75 N}

# They start with a contact force of 8.75 N, under the full uplift.
events:
  - {time: 0 s, set: front.uplift_force, to: 70 N}

coupling: {step: 0.05 ms}
