# Tunes the tabu tenure and the inner search's budget with Optuna (the `tune` extra):
#   python -m fjsp_torch --config-name tune instance=mk10
defaults:
  - config
  - override hydra/sweeper: optuna
  - _self_

time_limit: 5  # seconds for each trial

hydra:
  mode: MULTIRUN
  sweeper:
    direction: minimize  # each run's objective; a failed trial is the worst, and costs no other
    n_trials: 30
    n_jobs: 1            # trials at a time; raise it along with hydra/launcher=joblib or ray
    sampler:
      seed: 0
    params:
      search.tenure: tag(log, int(interval(2, 100)))
      inner.patience: tag(log, int(interval(2, 200)))
