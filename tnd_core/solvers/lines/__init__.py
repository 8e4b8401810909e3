"""Lines and headways for a fleet. docs/lines.md explains the search."""
