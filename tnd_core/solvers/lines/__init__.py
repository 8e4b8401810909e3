"""Lines and headways for a fleet. docs/developers/search.md explains the search."""
