"""An emulated train: its on-board unit and its driver. Locations are readings of the body's odometer."""
