# A flexible line hands over to a conductor rail, whose two sections overlap further on. The rail's
# data are assumed.
format: 1
name: From a flexible line to a conductor rail
speed: 120 km/h

catenary:
  preset: benchmark
  layout:
    - {repeat: 4}
    - {length: 40 m, droppers: 6}
    - {repeat: 3, length: 24 m, droppers: 4, presag: 0}
    - {repeat: 8, length: 8 m}
    - {length: 6 m}
    - {length: 4 m}  # the rails' overlap: a long end span would sag into the strip's way
    - {length: 6 m}
    - {repeat: 9, length: 8 m}
  equipment:
    rail:
      conductor_rail: {mass: 7.1 kg/m, EI: 270 kN*m^2, support_spacing: 8 m, joints: {mass: 2.8 kg}}
      support: {stiffness: 600 kN/m, mass: 7 kg}
      damping: {alpha: 0.5, beta: 2e-4}
  overlaps:
    - {span: 6, spans: 3, lift: 0.1 m, anchor_offset: 1.5 m, equipment: rail}
    - {span: 18, lift: 70 mm, equipment: rail}

pantographs:
  front: {model: benchmark, uplift_force: 90 N}

analysis: {spans: [3, 24]}
