# The European criteria for 1.5 kV DC lines. No EN standard was read: check them against your copy.
format: 1
preset: ac  # for all that does not depend on the supply
system: dc-1.5kv
# Forces are constant + quadratic v^2 in N, with v in km/h.
min_mean_force:
  - {constant: 70, quadratic: 0.00072}  # unconfirmed
max_mean_force:
  - {up_to: 200 km/h, constant: 140, quadratic: 0.00097}
  - {constant: 90, quadratic: 0.00228}  # unconfirmed
max_force:
  - {up_to: 200 km/h, constant: 300}
  - {constant: 400}
