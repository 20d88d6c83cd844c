# The European criteria for AC lines. No EN standard was read: check them against your copy.
format: 1
system: ac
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
min_force: 0 N
max_lateral_offset: 400 mm  # for a head of 1600 mm; `head: 1950 mm` makes it 550 mm

guidance: [max_uplift, max_vertical_range, max_gradient, max_gradient_change]
max_uplift: 120 mm  # Kulkarni (2016); the rule is an `uplift_room` of twice the uplift
max_vertical_range: 80 mm  # Kulkarni (2016)
max_gradient:  # EN 50119, unconfirmed
  - {up_to: 50 km/h, limit: 25 mm/m}
  - {up_to: 60 km/h, limit: 20 mm/m}
  - {up_to: 100 km/h, limit: 6 mm/m}
  - {up_to: 120 km/h, limit: 4 mm/m}
  - {up_to: 160 km/h, limit: 3.3 mm/m}
  - {up_to: 200 km/h, limit: 2 mm/m}
  - {up_to: 250 km/h, limit: 1 mm/m}
  - {limit: 0 mm/m}
max_gradient_change:  # EN 50119, unconfirmed
  - {up_to: 50 km/h, limit: 25 mm/m}
  - {up_to: 60 km/h, limit: 10 mm/m}
  - {up_to: 100 km/h, limit: 3 mm/m}
  - {up_to: 120 km/h, limit: 2 mm/m}
  - {up_to: 160 km/h, limit: 1.7 mm/m}
  - {up_to: 200 km/h, limit: 1 mm/m}
  - {up_to: 250 km/h, limit: 0.5 mm/m}
  - {limit: 0 mm/m}
