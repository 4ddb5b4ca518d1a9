"""Tables: from CSV or xlsx to a grid, then to columns, entries and an instance."""
