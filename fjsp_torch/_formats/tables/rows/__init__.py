"""Reading the rows of each kind of table. Times stay in the units that the tables state."""
