# The Faiveley CX as six rigid bodies, after Kulkarni (2016) and Ambrósio et al. (2011).
format: 1
kind: multibody
# Metres from the lower arm's pivot, in the pose of Kulkarni's Table 2, whose centres of mass and
# angles these joints reproduce. The knee trails. The geometry suits about 0.3 m either way.
bodies:
  lower_arm:
    mass: 32.18
    centre: [-0.68076, 0, 0.42011]
    inertia: [0.31, 10.43, 10.65]
    orientation: [0, 0.55288, 0]
    aerodynamics: [{drag_area: 0.007, lift_area: -0.0075}]
  lower_link:
    mass: 3.1
    centre: [-0.98563, 0, 0.394405]
    inertia: [0.05, 0.46, 0.46]
    orientation: [0, 0.62346, 0]
    aerodynamics: [{drag_area: 0.008, lift_area: -0.001}]
  upper_arm:
    mass: 15.6
    centre: [-0.49204, 0, 1.0994]
    inertia: [0.15, 7.76, 7.86]
    orientation: [0, -0.28968, 0]
    aerodynamics: [{drag_area: 0.07, lift_area: 0.02}]
  upper_link:
    mass: 1.15
    centre: [-0.364125, 0, 1.074405]
    inertia: [0.05, 0.48, 0.48]
    orientation: [0, -0.30282, 0]
  plunger: {mass: 1.51, centre: [0.55, 0, 1.41], inertia: [0.07, 0.05, 0.07]}
  head:
    mass: 9.5
    centre: [0.55, 0, 1.52]
    inertia: [1.59, 0.21, 1.78]
    aerodynamics: [{drag_area: 0.05, lift_area: 0.02}]

joints:
  pivot: {kind: revolute, bodies: [base, lower_arm], point: [0, 0, 0], axis: [0, 1, 0]}
  knee: {kind: revolute, bodies: [lower_arm, upper_arm], point: [-1.36152, 0, 0.84023], axis: [0, 1, 0]}
  wrist: {kind: revolute, bodies: [upper_arm, plunger], point: [0.55, 0, 1.41], axis: [0, 1, 0]}
  lower_link_foot: {kind: spherical, bodies: [base, lower_link], point: [-0.43719, 0, 0]}
  lower_link_top: {kind: spherical, bodies: [lower_link, upper_arm], point: [-1.53407, 0, 0.78881]}
  upper_link_foot: {kind: spherical, bodies: [lower_arm, upper_link], point: [-1.27825, 0, 0.78881]}
  upper_link_top: {kind: spherical, bodies: [upper_link, plunger], point: [0.55, 0, 1.36]}
  # Assumed: the head rolls, which is the turn that its two springs resist.
  guide:
    {kind: revolute-prismatic, bodies: [plunger, head], point: [0.55, 0, 1.52], axis: [1, 0, 0], direction: [0, 0, 1]}

elements:
  # The preload carries the head's weight in this pose.
  left_spring:
    {bodies: [plunger, head], point: [0.55, 0.34, 1.52], along: [0, 0, 1], stiffness: 3600, damping: 13, preload: -46.6}
  right_spring:
    {bodies: [plunger, head], point: [0.55, -0.34, 1.52], along: [0, 0, 1], stiffness: 3600, damping: 13, preload: -46.6}
  # Ambrósio's 2000 N/m and 3000 N s/m, on an assumed lever of 0.5 m.
  base_damper: {bodies: [base, lower_arm], point: [0, 0, 0], about: [0, 1, 0], stiffness: 500, damping: 750}

actuator: {bodies: [base, lower_arm], point: [0, 0, 0], about: [0, 1, 0]}

strips:
  - {body: head, centre: [0.55, 0, 1.52], length: 1.2}  # assumed: level with the centre of mass
