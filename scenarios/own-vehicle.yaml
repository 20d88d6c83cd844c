# A vehicle FMU from elsewhere, mapped to the ports and kept in a process of its own.
format: 1
name: The benchmark on a foreign vehicle
speed: 250 km/h

catenary: {preset: benchmark, spans: 12}

pantographs:
  front: {preset: benchmark, uplift_force: 138 N}

vehicle:
  fmu: examples/bouncing_coach.py  # an .fmu file, or a PythonFMU script to build one from
  isolate: true
  feedthrough: false  # the roof's position does not follow the load at once, which the FMU does not declare
  parameters: {amplitude: 10}
  ports:
    roof_z: {variable: roof_drop, unit: mm, scale: -1}
    roof_fz: {variable: roof_load, unit: kN, scale: -1}

analysis: {spans: [4, 9]}
