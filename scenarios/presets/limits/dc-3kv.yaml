# EN 50367 for 3 kV DC lines, second-hand and without a limit on the peak force.
format: 1
# Forces are constant + quadratic v^2 in N, with v in km/h.
min_mean_force:
  - {constant: 90, quadratic: 0.00072}  # unconfirmed
max_mean_force:
  - {constant: 110, quadratic: 0.00097}  # unconfirmed above 200 km/h
max_std_ratio: 0.3
min_statistical_force: 0 N  # mean - 3 deviations
max_uplift: 120 mm  # Kulkarni (2016); a design needs room for twice the simulated uplift
max_vertical_range: 80 mm  # Kulkarni (2016)
max_lateral_offset: 400 mm  # usual for a head of 1600 mm; unconfirmed
