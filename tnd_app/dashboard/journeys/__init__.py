"""The pieces of the Journeys page."""
