"""Spanning trees, and the links added to them."""
