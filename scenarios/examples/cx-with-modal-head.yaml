# The CX, with a head that bends as a uniform free beam does.
format: 1
preset: cx
bodies:
  head:
    flexible: {file: head-modes.csv, damping_ratio: 0.02}
