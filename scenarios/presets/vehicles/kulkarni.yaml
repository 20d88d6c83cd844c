# Kulkarni's (2016) car: a body on two bogies of bolster, frame, equalisers and wheelsets.
# Masses, inertias and centres are his Table 1, with the body midway between the bogies, as its
# printed x cannot hold. The suspension, the wheels and the roof are assumed.
format: 1
kind: multibody
cars:
  car: {mass: 24170 kg, centre: [0, 0, 1.8289], inertia: [30000, 687231, 687231], length: 18 m}
roof_level: 4 m
pantograph_position: 6.2865 m
wheel: {profile: conical, conicity: 0.1, radius: 0.457 m}

bogies:
  front: {type: equalised, position: 6.2865 m, cars: [car]}
  rear: {type: equalised, position: -6.2865 m, cars: [car]}

bogie_types:
  equalised:
    wheelsets:
      wheelset: {mass: 2091 kg, position: 1.2954 m, inertia: [1098, 191, 1098], mirror: x}
    bodies:
      equaliser: {mass: 469 kg, centre: [0, 1.0287, 0.3049], inertia: [6.46, 255, 252], mirror: y}
      frame: {mass: 3214 kg, centre: [0, 0, 0.5081], inertia: [1030, 1054, 2003]}
      bolster: {mass: 1107 kg, centre: [0, 0, 0.7088], inertia: [498, 20.4, 458]}
    joints:
      centre_plate: {kind: revolute, bodies: [bolster, car], point: [0, 0, 0.9], axis: [0, 0, 1]}
    bushings:
      bearing:
        {bodies: [wheelset, equaliser], point: [1.2954, 1.0287, 0.457], mirror: xy,
         stiffness: [8e6, 8e6, 100e6], damping: [10e3, 10e3, 50e3],
         angular_stiffness: [1e6, 0, 0], angular_damping: [1e3, 0, 0]}
      primary:
        {bodies: [equaliser, frame], point: [0.8, 1.0287, 0.457], mirror: xy,
         stiffness: [4e6, 2e6, 1e6], damping: [10e3, 10e3, 15e3]}
      secondary:
        {bodies: [frame, bolster], point: [0, 1.0287, 0.7088], mirror: y,
         stiffness: [3e6, 200e3, 450e3], damping: [10e3, 20e3, 20e3]}
    elements:
      side_bearers: {bodies: [bolster, car], point: [0, 0, 0.9], about: [0, 0, 1], stiffness: 200e3, damping: 50e3}
      bump_stop:
        {bodies: [frame, bolster], point: [0, 0, 0.7088], along: [0, 1, 0],
         stops: {min: -30 mm, max: 30 mm, stiffness: 2 MN/m, damping: 10 kN*s/m}}
