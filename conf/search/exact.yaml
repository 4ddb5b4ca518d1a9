# CP-SAT from the memetic search's best schedule, for a proof or a bound (the `exact` extra).
defaults:
  - memetic
  - _self_

name: exact
warm_up: 0.2  # the share of time_limit that the memetic search gets first
