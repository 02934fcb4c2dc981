"""An emulated neighbouring RBC."""
