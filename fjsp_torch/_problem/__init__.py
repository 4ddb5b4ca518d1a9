"""The flexible job shop itself: instances, schedules, feasibility and lower bounds."""
