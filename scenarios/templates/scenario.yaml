# Run this with `pantolink run FILE --out results/first`. docs/reference.md lists every key.
# Write quantities with their units; a bare number is SI.
format: 1
name: My first line
speed: 250 km/h

catenary:
  preset: benchmark  # `pantolink presets` lists them. The keys below override its data.
  spans: 12
  span_length: 55 m
  stagger: 200 mm
  contact_wire: {tension: 22 kN}
  messenger: {tension: 16 kN}
  droppers:
    positions: [4.5, 10.25, 16, 21.75, 27.5, 33.25, 39, 44.75, 50.5]  # in m, within a span
    presag: 40 mm
  # layout: spans.csv  # instead of `spans`: a table of unequal spans, curves and heights

pantographs:
  front:  # any name
    model: benchmark  # a preset, or your own FILE.yaml, FILE.py:Class or FILE.fmu
    mean_force: en50367  # the standard's for this speed, or a force; uplift_force skips the search
  # rear: {model: benchmark, mean_force: en50367, offset: 200 m}

analysis: {spans: [4, 9]}  # the first and the last that are judged; keep clear of the line's ends
limits:
  preset: ac  # or dc-3kv, or dc-1.5kv
  # head: 1950 mm  # by default 1600 mm
  # uplift_room: 150 mm  # how far a steady arm can rise; twice the uplift is needed

# Without these the roof is rigid and there is no air:
# vehicle: {preset: manchester-1, track: {irregularity: low, seed: 1}}
# wind: {speed: 15 m/s, yaw: 90 deg}
