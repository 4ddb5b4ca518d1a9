"""`search=exact`: CP-SAT, from the best schedule of `memetic`."""
