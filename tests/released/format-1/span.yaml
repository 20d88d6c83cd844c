format: 1
name: One span
scenario: line.yaml
set: {catenary.element_length: 5 m}
parametric: {spans: [1, 1], range: 5 mm, checks: 2}
