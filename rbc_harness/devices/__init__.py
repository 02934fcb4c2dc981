"""Device adapters: what a bench can do to an RBC apart from talking to it over its links."""
