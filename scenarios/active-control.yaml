# A controller FMU reads the contact force, and drives the actuator of the multibody CX.
format: 1
name: The CX under active control
speed: 300 km/h

catenary: {preset: benchmark, spans: 12}

pantographs:
  front: {model: cx, uplift_force: 155 N}

components:
  control: {fmu: examples/force_controller.py, parameters: {gain: 1}, feedthrough: false}
connections:
  - {from: front.total_force, to: control.force}
  - {from: control.command, to: front.actuator_force}

analysis: {spans: [4, 9]}
