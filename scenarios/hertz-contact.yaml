# Hertz contact with friction, spread over a length, on two flexible strips and a rolling head.
format: 1
name: Hertz contact on two strips
speed: 200 km/h

catenary: {preset: benchmark, spans: 8}

pantographs:
  front: {model: dsa350s-two-strips, uplift_force: 120 N}

contact:
  law: hertz
  hertz: {restitution: 0.8}
  friction: 0.25
  spread: 0.5 m

analysis: {spans: [3, 6]}
