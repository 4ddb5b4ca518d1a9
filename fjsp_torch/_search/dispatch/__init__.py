"""One schedule by a classic dispatching rule."""
