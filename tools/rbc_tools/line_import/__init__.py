"""From engineering tables and an overlay to a line file."""
