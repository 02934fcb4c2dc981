"""What the RBC and its ground peers tell each other, apart from how it is coded."""
