format: 1
name: Two speeds
scenario: line.yaml
sweep:
  speed: [220 km/h, 250 km/h]
