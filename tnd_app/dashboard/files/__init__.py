"""Forms for the planner's files."""
