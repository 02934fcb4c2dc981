"""Bringing a bench up layer by layer, and saying where it stops."""
