"""Several runs, and measured forces, side by side."""
