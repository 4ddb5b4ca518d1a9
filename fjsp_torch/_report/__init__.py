"""Observers of a search: progress, pictures and tracking."""
