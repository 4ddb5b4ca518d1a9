instance: examples/workshop.csv
time_limit: null
iterations: 3
p: 128
backend: auto
threads: null
seed: 0
init: null
out: plan
overwrite: false
tracking:
  enabled: true
  uri: null
  experiment: null
search:
  name: meta2
  tenure: 2
  neighbours: 96
  patience: 200
  thrift: 0.7
inner:
  name: tsab
  steps: 200
  tenure: 8
  patience: 10
  memory: 0
  decay: 400
  period: 100
read:
  format: null
  sheet: null
  pick: null
  zero: null
  impossible: null
  encoding: null
  decimal: null
