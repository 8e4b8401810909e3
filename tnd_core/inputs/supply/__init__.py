"""What is on the ground: distances, today's network and barriers."""
