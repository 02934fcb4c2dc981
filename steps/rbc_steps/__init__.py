"""The step vocabulary, a module for each topic."""
