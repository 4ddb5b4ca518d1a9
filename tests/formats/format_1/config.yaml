instance: shop.json
time_limit: 10
iterations: null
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
  name: exact
  population: 0
  steps: 0
  tenure: 2
  thrift: 0.8
  diversity: 0.4
  warm_up: 0.2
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
