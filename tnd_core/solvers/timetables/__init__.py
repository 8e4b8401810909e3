"""The best few changes to a timetable. `search.py` explains the method."""
