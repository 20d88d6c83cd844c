# The dropper heights that give the benchmark line its steadiest force at 300 km/h.
format: 1
name: Dropper heights of the benchmark line
scenario: benchmark
set:
  pantographs.front.mean_force: en50367
optimise:
  dropper_heights: {max_sag: 60 mm, min_force: 10 N}
  method: cma-es
  runs: 600
  search_with:  # half the cost; the best designs are then confirmed without these
    catenary.spans: 14
    catenary.element_length: 1 m
    analysis.spans: [7, 11]
seed: 1
