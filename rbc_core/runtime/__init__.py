"""Clocks and transports: one runtime on virtual time, one on the wall clock and TCP."""
