# A high-speed car in three dimensions, with yaw dampers, that is stable beyond 400 km/h.
# Its masses, its dimensions along the track and its vertical rates are those of `manchester-1`.
# All other values are assumed. Coordinates count from the rails' top under the car's centre.
format: 1
kind: multibody
cars:
  car:
    mass: 32000 kg
    centre: [0, 0, 1.8]
    inertia: [56800, 1.97e6, 1.97e6]
    length: 26 m
    aerodynamics:  # on 10 m² and 3 m, by the angle of the wind from ahead
      side: {table: [[0, 0], [10 deg, 0.9], [20 deg, 2.1], [30 deg, 3.4], [60 deg, 6], [90 deg, 5.5], [180 deg, 0]]}
      lift: {table: [[0, 0], [10 deg, 0.3], [20 deg, 1.2], [30 deg, 2.4], [60 deg, 3.5], [90 deg, 2.5], [180 deg, 0]]}
      roll: {table: [[0, 0], [10 deg, 0.55], [20 deg, 1.3], [30 deg, 2.1], [60 deg, 3.7], [90 deg, 3.4], [180 deg, 0]]}
roof_level: 4 m
pantograph_position: 9.5 m

bogies:
  front: {type: trailer, position: 9.5 m, cars: [car]}
  rear: {type: trailer, position: -9.5 m, cars: [car]}

bogie_types:
  trailer:
    wheelsets:
      wheelset: {mass: 1813 kg, position: 1.28 m, inertia: [1120, 112, 1120], mirror: x}
    bodies:
      frame: {mass: 2615 kg, centre: [0, 0, 0.6], inertia: [1722, 1476, 3067]}
    bushings:
      primary:
        {bodies: [wheelset, frame], point: [1.28, 1, 0.46], mirror: xy,
         stiffness: [15e6, 6e6, 1220e3], damping: [15e3, 6e3, 4e3]}
      air_spring:
        {bodies: [frame, car], point: [0, 1, 0.9], mirror: y,
         stiffness: [160e3, 250e3, 430e3], damping: [0, 0, 20e3]}
    elements:
      traction_rod: {bodies: [frame, car], point: [0, 0, 0.46], along: [1, 0, 0], stiffness: 5 MN/m, damping: 25 kN*s/m}
      roll_bar: {bodies: [frame, car], point: [0, 0, 0.9], about: [1, 0, 0], stiffness: 2.5e6}
      lateral_damper:
        {bodies: [frame, car], point: [0, 0.65, 0.7], along: [0, 1, 0], mirror: y,
         damping: 25 kN*s/m, series_stiffness: 6 MN/m}
      yaw_damper:
        {bodies: [frame, car], point: [0, 1.25, 0.46], along: [1, 0, 0], mirror: y,
         damping: 350 kN*s/m, series_stiffness: 15 MN/m}
      bump_stop:
        {bodies: [frame, car], point: [0, 0, 0.7], along: [0, 1, 0],
         stops: {min: -30 mm, max: 30 mm, stiffness: 2 MN/m, damping: 10 kN*s/m}}
