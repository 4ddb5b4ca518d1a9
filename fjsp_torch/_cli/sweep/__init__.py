"""Sweeps. What Hydra calls a job is called a run here, since a job is an order in the shop."""
