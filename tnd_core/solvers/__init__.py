"""Problem in, Network out."""
