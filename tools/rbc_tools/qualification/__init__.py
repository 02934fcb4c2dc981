"""Proof of the suite: it catches broken RBCs, and passes lawful ones."""
