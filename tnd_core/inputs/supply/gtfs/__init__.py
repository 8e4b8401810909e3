"""Today's timetable."""
