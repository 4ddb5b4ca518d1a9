"""Joining the rows of all tables into an instance with its rules."""
