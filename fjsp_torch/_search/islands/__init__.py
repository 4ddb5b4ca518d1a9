"""`islands=N`: one search on several Ray workers. docs/islands.md describes it."""
