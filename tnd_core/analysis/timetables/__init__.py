"""Timetables, judged from door to door. `judging.py` puts the parts together."""
