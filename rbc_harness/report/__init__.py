"""report.html, and the pictures by which a failure explains itself."""
