"""From the search for changes to what a planner reads. `finding.py` is the way in."""
