"""Many runs under one folder. What Hydra calls a job is a run here: jobs are the shop's."""
