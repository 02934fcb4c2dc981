"""The interfaces as links: their safety protocols, their redundancy, and CSM."""
