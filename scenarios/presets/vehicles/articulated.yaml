# Three cars on two end bogies and two Jacobs bogies, laid out as Jensen's (1997) IC3.
# He gives no data, so all values are assumed. Coordinates count from the middle car's centre.
format: 1
kind: multibody
cars:
  first: {mass: 27000 kg, centre: [17.9, 0, 1.75], inertia: [46000, 0.9e6, 0.9e6], length: 18.1 m}
  middle: {mass: 19000 kg, centre: [0, 0, 1.75], inertia: [33000, 0.5e6, 0.5e6], length: 17.7 m}
  last: {mass: 27000 kg, centre: [-17.9, 0, 1.75], inertia: [46000, 0.9e6, 0.9e6], length: 18.1 m}
roof_level: 3.85 m
pantograph_position: 24 m
wheel: {radius: 0.43 m}

bogies:
  front: {type: end, position: 24.5 m, cars: [first]}
  second: {type: jacobs, position: 8.85 m, cars: [first, middle]}
  third: {type: jacobs, position: -8.85 m, cars: [middle, last]}
  rear: {type: end, position: -24.5 m, cars: [last]}

bushings:
  front_link: {bodies: [first, middle], point: [8.85, 0, 0.9], stiffness: [20e6, 0, 0], damping: [50e3, 0, 0]}
  rear_link: {bodies: [middle, last], point: [-8.85, 0, 0.9], stiffness: [20e6, 0, 0], damping: [50e3, 0, 0]}

bogie_types:
  end:
    wheelsets: &wheelsets
      wheelset: {mass: 1500 kg, position: 1.3 m, inertia: [850, 90, 850], mirror: x}
    bodies: &bodies
      frame: {mass: 2400 kg, centre: [0, 0, 0.55], inertia: [1500, 1400, 2700]}
    bushings:
      primary: &primary
        {bodies: [wheelset, frame], point: [1.3, 1, 0.43], mirror: xy,
         stiffness: [12e6, 5e6, 1e6], damping: [12e3, 5e3, 10e3]}
      air_spring:
        {bodies: [frame, car], point: [0, 1, 0.85], mirror: y,
         stiffness: [150e3, 200e3, 380e3], damping: [0, 20e3, 20e3]}
    elements:
      traction_rod: &rod {bodies: [frame, car], point: [0, 0, 0.43], along: [1, 0, 0], stiffness: 4 MN/m, damping: 20 kN*s/m}
      roll_bar: {bodies: [frame, car], point: [0, 0, 0.85], about: [1, 0, 0], stiffness: 1.5e6}
      yaw_damper:
        {bodies: [frame, car], point: [0, 1.25, 0.43], along: [1, 0, 0], mirror: y,
         damping: 200 kN*s/m, series_stiffness: 10 MN/m}
      bump_stop:
        {bodies: [frame, car], point: [0, 0, 0.7], along: [0, 1, 0],
         stops: &stops {min: -30 mm, max: 30 mm, stiffness: 2 MN/m, damping: 10 kN*s/m}}
  jacobs:  # what is mirrored in x joins the rear one of the bogie's cars
    wheelsets: *wheelsets
    bodies: *bodies
    bushings:
      primary: *primary
      air_spring:
        {bodies: [frame, car], point: [0.4, 1, 0.85], mirror: xy,
         stiffness: [100e3, 130e3, 250e3], damping: [0, 13e3, 13e3]}
    elements:
      traction_rod: *rod
      roll_bar: {bodies: [frame, car], point: [0.4, 0, 0.85], about: [1, 0, 0], mirror: x, stiffness: 1e6}
      yaw_damper:
        {bodies: [frame, car], point: [0.4, 1.25, 0.43], along: [1, 0, 0], mirror: xy,
         damping: 100 kN*s/m, series_stiffness: 5 MN/m}
      bump_stop: {bodies: [frame, car], point: [0.4, 0, 0.7], along: [0, 1, 0], mirror: x, stops: *stops}
