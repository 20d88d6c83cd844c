"""Cases, reference solvers and FMUs that several tests share."""
