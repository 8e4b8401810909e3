"""From a file of streets to the distances between zones."""
