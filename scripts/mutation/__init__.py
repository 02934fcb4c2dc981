"""Blind mutation of the reference RBC, with the features as the only judge. Needs a system that can fork."""
