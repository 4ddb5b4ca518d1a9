"""`search=memetic`: a population, whose children get a local search."""
