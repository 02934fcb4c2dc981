"""The formal record of a run, which people sign."""
