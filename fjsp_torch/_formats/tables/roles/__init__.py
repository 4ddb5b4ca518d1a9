"""What each table is, and each of its columns."""
