# EN 50367 for AC lines. The standard itself was not read: check the values against your copy.
format: 1
# Forces are constant + quadratic v^2 in N, with v in km/h.
min_mean_force:
  - {constant: 60, quadratic: 0.00047}  # unconfirmed
max_mean_force:
  - {up_to: 200 km/h, constant: 90, quadratic: 0.00047}
  - {constant: 70, quadratic: 0.00097}
max_force:
  - {up_to: 200 km/h, constant: 300}
  - {up_to: 320 km/h, constant: 350}
  - {constant: 400}
max_std_ratio: 0.3
min_statistical_force: 0 N  # mean - 3 deviations
max_uplift: 120 mm  # Kulkarni (2016); a design needs room for twice the simulated uplift
max_vertical_range: 80 mm  # Kulkarni (2016)
max_lateral_offset: 400 mm  # usual for a head of 1600 mm; unconfirmed
