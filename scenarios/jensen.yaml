# The Danish line with the pantograph and the contact as Jensen (1997) models them, at 190 km/h.
format: 1
name: Jensen's model of the Danish line
speed: 190 km/h

# Linear cables. He finds that the nonlinear terms move the mean by 0.8 N and the deviation by 0.1 N.
catenary: {preset: danish, dimensions: 2, element_length: 0.5 m}

pantographs:
  front:
    model:  # his Figure 4.34
      preset: dsa350s-milan
      strips: {count: 2, spacing: 0.58 m}  # the spacing is assumed
      strip_flexibility: {mass: 0.2 kg, stiffness: 50 kN/m}
      aerodynamics: {lift_areas: [0.010776, 0, 0]}  # on the head
    # His static force of 80 N is what the strips press with at the wire's nominal height. The lowest
    # spring takes the rest: 80 N × (1 + 500 × (1/100000 + 1/4500 + 1/7000)).
    uplift_force: 95 N

# He spreads the force over 2.5 elements. His spring is "very stiff": ten times a strip's is assumed.
contact: {stiffness: 500 kN/m, spread: 1.25 m}
coupling: {step: 0.5 ms}  # his strips have no damper, so the raw force's deviation grows at shorter steps
wind: {speed: 0 m/s, stations_per_span: 0}  # for the pantograph's own lift
analysis: {spans: [1, 10]}
