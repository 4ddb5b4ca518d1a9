"""Schedules from any source: reading what their files state, and checking that against a shop."""
