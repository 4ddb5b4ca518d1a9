"""A search of many small plain shops at once, for `solve_many`."""
