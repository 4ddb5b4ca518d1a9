"""The parts that the searches are made of."""
