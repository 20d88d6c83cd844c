# A plain system with no railway part: two masses on a stiff damper, which needs iteration.
format: 1
name: Two masses on a stiff damper
duration: 2 s

components:
  light:
    fmu: examples/oscillator.py
    parameters: {m: 0.01, k: 1, g: 1, x0: 0.1, w: 0, der(w): 0, "der(w,2)": 0}
  heavy:  # it holds the link: 100 N/m and 20 N s/m
    fmu: examples/oscillator.py
    parameters: {m: 10, k: 500, c: 20, g: 100, h: 20, spring: 100, damper: 20, x0: 0.1}

connections:
  - {from: light.x, to: heavy.u}
  - {from: light.v, to: heavy.w}
  - {from: heavy.force, to: light.u}

interfaces:
  link: {force: light.u, velocity: heavy.w}

coupling:
  scheme: iterative
  step: 10 ms
