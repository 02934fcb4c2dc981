"""The bench: a device under test among its emulated peers."""
