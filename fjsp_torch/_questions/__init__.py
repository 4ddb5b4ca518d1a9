"""A planner's questions, each answered by several searches: `promise` and `compare`."""
