"""A schedule as tables for people: schedule.csv and schedule.xlsx."""
