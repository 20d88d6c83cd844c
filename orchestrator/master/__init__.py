"""An FMI master: it steps a system of FMUs and connections, and knows nothing of railways."""
