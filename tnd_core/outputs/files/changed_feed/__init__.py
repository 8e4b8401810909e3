"""Today's GTFS feed with some trips taken out and others put in. All else stays as it was."""
