"""An assessment: the runs that the European criteria ask for, and their one verdict."""
