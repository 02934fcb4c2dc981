"""Deliberate faults for the reference RBC, to show that the suite catches them."""
