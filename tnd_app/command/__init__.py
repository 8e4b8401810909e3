"""`tnd`: its options, and what it prints."""
