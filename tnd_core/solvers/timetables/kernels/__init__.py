"""The compiled parts of the search for changes to a timetable. They see arrays only."""
