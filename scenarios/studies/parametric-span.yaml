# A model of one span of the benchmark line that gives its shape for any dropper lengths.
format: 1
name: One span for any dropper lengths
scenario: benchmark
parametric: {spans: [10, 10], range: 20 mm, checks: 50}
