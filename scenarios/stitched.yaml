# Gregori's (2018) stitched line at 300 km/h.
format: 1
name: Gregori's stitched line
speed: 300 km/h

catenary: {preset: stitched}

pantographs:
  front: {model: gregori-stitched, mean_force: 157.3 N}

analysis: {spans: [6, 15]}
