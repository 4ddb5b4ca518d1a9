"""From the rows that report progress to the order book: `matching`, `tally`, then `reports`."""
