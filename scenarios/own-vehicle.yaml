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
  parameters: {amplitude: 10}
  ports:
    roof_z: {variable: roof_drop, unit: mm, scale: -1}
    roof_fz: {variable: roof_load, unit: kN, scale: -1}

analysis: {spans: [4, 9]}
