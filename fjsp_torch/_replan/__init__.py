"""Turns an old plan and reports of progress into a first schedule of today's shop."""
