# The benchmark line with Gregori's (2018, Paper D) errors in droppers and supports.
format: 1
name: Installation errors on the benchmark line
scenario: benchmark
set:  # standard deviations
  catenary.defects.installation.dropper_length: 6.6 mm
  catenary.defects.installation.dropper_spacing: 20 mm
  catenary.defects.installation.support_height: 20 mm
random:
  catenary.defects.installation.seed: seed
trials: 200
seed: 1
