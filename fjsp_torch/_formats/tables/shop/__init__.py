"""From what the rows say to an instance with its rules."""
