# Every option of `python -m fjsp_torch`, with its default. `--help` prints the middle part.
defaults:
  - _self_
  - search: meta2  # unless it is named, a shop with rules gets the strongest instead
  - inner: tsab
  - read: default
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

instance: demo      # a benchmark's name such as mk06, a file, a folder of CSV files, or demo
objective: auto     # makespan, tardiness or flow_time; auto: tardiness if there are due dates
start: null         # time 0, such as 2027-01-04T06:00; null: the earliest release, or else today
time_limit: 10      # seconds of search, or null for no limit
iterations: null    # upper-level iterations, or null for no limit
target: null        # stop once the objective is this or less
p: 128              # most candidates evaluated at once
backend: auto       # auto, cpu, torch, cuda or cuda:N
threads: null       # CPU threads; null: all, shared out among islands or a sweep's parallel runs
islands: null       # run the search on this many Ray workers; null or 1: in this process
seed: 0             # of all random choices
init: null          # a result.json, schedule.csv or schedule.xlsx to continue from
now: null           # plan again from this date and time, or number; what init began before stays
progress: complete  # a Progress table lists all that has begun; exceptions: the rest went as planned
stability: null     # with now: the price of a reordering, in the objective's unit; null: to suit the shop
freeze: null        # with now: reorder nothing that init starts within this time, such as 8h
days: null          # the work lists cover this many days; null: the whole plan
out: null           # the folder of the run or sweep; null: a new one under runs/
overwrite: false    # true: replace a result that is already in `out`
resume: false       # true: a sweep runs only what `out` lacks, or what was cut short
tracking:
  enabled: true     # false: log nothing to MLflow
  uri: null         # a URI or SQLite file; null: $MLFLOW_TRACKING_URI, else runs/mlflow.db
  experiment: null  # null: $MLFLOW_EXPERIMENT_NAME, else fjsp_torch

hydra:
  output_subdir: null  # the run's folder has config.yaml instead
