"""The nouns. Each is immutable."""
