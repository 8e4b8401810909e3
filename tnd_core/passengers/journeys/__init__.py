"""Door-to-door journeys on a timetable. `router.py` drives the kernels, and `scan.py` explains the method."""
