"""The keys of a scenario file. After validation every quantity is a number in SI."""
