"""The reference RBC, Types A and B."""
