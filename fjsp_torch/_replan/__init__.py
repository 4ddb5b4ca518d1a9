"""From an earlier plan to a first schedule of today's shop, and what has changed since."""
