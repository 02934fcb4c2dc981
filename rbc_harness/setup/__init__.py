"""The bench file and the key file, and the set-up that they describe together with a line."""
