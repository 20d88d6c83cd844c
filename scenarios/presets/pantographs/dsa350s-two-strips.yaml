# The Milan DSA350S with two flexible strips, as in Jensen's (1997) Figure 4.34, and a head that rolls.
format: 1
preset: dsa350s-milan
strips: {count: 2, spacing: 0.58 m}  # the spacing is assumed
strip_flexibility: {mass: 0.2 kg, stiffness: 50 kN/m}
roll: {inertia: 1 kg*m^2, spring_spacing: 0.7 m}  # assumed
stops: [{min: -50 mm, max: 10 mm}, null, null]  # assumed
