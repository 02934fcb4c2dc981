"""A train's whole way across the RBC's area."""
