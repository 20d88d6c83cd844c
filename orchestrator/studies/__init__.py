"""Many runs of one scenario: sweeps, Monte Carlo and optimisation."""
