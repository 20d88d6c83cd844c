# The passenger coach of the Manchester benchmark (vehicle 1), by its vertical data.
format: 1
body: {mass: 32000 kg, pitch_inertia: 1.97e6 kg*m^2}
bogie: {mass: 2615 kg, pitch_inertia: 1476 kg*m^2}
primary: {stiffness: 1220 kN/m, damping: 4 kN*s/m}  # per side
secondary: {stiffness: 430 kN/m, damping: 20 kN*s/m}
bogie_spacing: 19 m
wheelbase: 2.56 m
length: 26 m  # assumed
roof_height: 2.2 m  # assumed, above the body's centre of mass
pantograph_position: 9.5 m  # assumed, over the leading bogie
