# A pantograph as a maker's data sheet gives it: two strips that differ, and lift by the speed.
format: 1
name: A pantograph from its data sheet
speed: 250 km/h

catenary: {preset: benchmark, spans: 12}

pantographs:
  front:
    model:  # all values are assumed
      masses: [[3.9 kg, 3.4 kg], 9 kg, 6 kg]  # the front and the rear strip, then the frame
      springs: [[3.8 kN/m, 3.3 kN/m], 15.5 kN/m, 0]
      dampers: [[25, 20], 0.1, 100]
      stops: [{min: -45 mm, max: 10 mm}, null, null]  # from the unloaded springs
      strips: {spacing: 0.58 m}
      aerodynamics:
        coefficient: [[0.00020 N/(km/h)^2, 0.00012 N/(km/h)^2], 0, 0.00060 N/(km/h)^2]
    uplift_force: 70 N

analysis: {spans: [4, 9]}
