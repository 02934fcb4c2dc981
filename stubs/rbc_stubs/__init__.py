"""The emulated peers, and the world in which trains move."""
