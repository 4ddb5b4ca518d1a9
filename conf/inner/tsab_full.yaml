# TSAB with its published parameters. tsab.yaml explains the keys.
defaults:
  - tsab
  - _self_

name: tsab_full
steps: 2147483647  # no limit
patience: 2500
memory: 5
