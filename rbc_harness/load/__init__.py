"""The capacity run: a timetable, the trains that work it, and what is measured meanwhile."""
