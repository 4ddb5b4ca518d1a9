"""What the rows of each kind of table say, in their own units."""
