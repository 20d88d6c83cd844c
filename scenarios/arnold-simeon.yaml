# Arnold and Simeon's benchmark at 48 m/s, with rigid contact, rigid droppers and their BDF-2.
format: 1
name: Arnold and Simeon's benchmark
speed: 48 m/s
start: 2 m
duration: 0.33 s  # to 18 m

catenary: {preset: arnold-simeon, integrator: {method: bdf2}}
contact: {law: rigid, spread: 0.4 m}

# Their start: the line rests under 8.75 N, the head is 2 mm above the frame and follows the wire,
# and the frame moves so that the contact force is that 8.75 N under the full uplift.
pantographs:
  front:
    preset: arnold-simeon
    start: {heights: [0, -3.25 mm], velocities: [0.0022, 0.217]}
    uplift_force: 8.75 N
events:
  - {time: 0 s, set: front.uplift_force, to: 70 N}

coupling: {step: 0.05 ms}
