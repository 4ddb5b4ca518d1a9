"""Runs any search: checks its options, chooses its device, and watches it from outside."""
