"""Where a line and its strips will wear and break."""
