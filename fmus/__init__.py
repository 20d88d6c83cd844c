"""One FMI 2.0 co-simulation slave per model, and the exporter that packs them."""
