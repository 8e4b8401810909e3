"""The streets that links follow."""
