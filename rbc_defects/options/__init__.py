"""Faults in functions that the vendor has declared, though no clause demands them."""
