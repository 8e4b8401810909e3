"""The best few changes to a timetable. `stages.py` explains the method."""
