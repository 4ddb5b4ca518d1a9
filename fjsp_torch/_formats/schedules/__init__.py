"""Anyone's schedule: what its file claims, and the audit of that against an instance."""
