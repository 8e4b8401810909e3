"""Saving a planner's work as it changes, and finding it again."""
