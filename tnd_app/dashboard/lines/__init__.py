"""The parts of the Lines page."""
