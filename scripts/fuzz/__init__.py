"""Coverage-guided fuzzing of our parsers: `python -m scripts.fuzz`."""
