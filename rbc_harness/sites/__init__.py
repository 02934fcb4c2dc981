"""Sites: pieces of the loaded line that fit the roles a scenario names."""
