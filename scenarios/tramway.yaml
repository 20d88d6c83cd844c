# A trolley wire at 50 km/h, with a measured height profile over two of its spans.
format: 1
name: A tramway
speed: 50 km/h

catenary:
  preset: trolley
  spans: 6
  defects: {height_profile: examples/heights.csv}

pantographs:
  front: {model: en50318-2002, uplift_force: 80 N}

limits: {preset: dc-1.5kv, max_vertical_range: null}
