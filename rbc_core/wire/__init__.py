"""Codecs and protocol machines. Nothing here does I/O or reads a clock."""
