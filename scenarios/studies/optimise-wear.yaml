# The dropper heights with which the benchmark line's wire wears least at its worst place.
format: 1
name: Dropper heights for the least wear
scenario: benchmark
set:
  speed: 250 km/h
  pantographs.front.mean_force: en50367
  catenary.spans: 12
  analysis.spans: [6, 9]
  wear: {resolution: 2 m}
optimise:
  goal: wear.max_wire_wear
  dropper_heights: {max_sag: 60 mm, min_force: 10 N}
  runs: 200
seed: 1
