"""The parts of the Gantt chart that matplotlib draws."""
