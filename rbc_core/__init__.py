"""Codecs, protocol machines, line data and runtimes shared by every other package."""
