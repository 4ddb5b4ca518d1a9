hydra:
  run:
    dir: outputs/${now:%Y-%m-%d}/${now:%H-%M-%S}
  sweep:
    dir: /FOLDER/sweep
    subdir: .
  launcher:
    _target_: hydra._internal.core_plugins.basic_launcher.BasicLauncher
  sweeper:
    _target_: hydra._internal.core_plugins.basic_sweeper.BasicSweeper
    max_batch_size: null
    params: null
  help:
    app_name: ${hydra.job.name}
    header: '${hydra.help.app_name} is powered by Hydra.

      '
    footer: 'Powered by Hydra (https://hydra.cc)

      Use --hydra-help to view Hydra specific help

      '
    template: '${hydra.help.header}

      == Configuration groups ==

      Compose your configuration from those groups (group=option)


      $APP_CONFIG_GROUPS


      == Config ==

      Override anything in the config (foo.bar=value)


      $CONFIG


      ${hydra.help.footer}

      '
  hydra_help:
    template: 'Hydra (${hydra.runtime.version})

      See https://hydra.cc for more info.


      == Flags ==

      $FLAGS_HELP


      == Configuration groups ==

      Compose your configuration from those groups (For example, append hydra/job_logging=disabled
      to command line)


      $HYDRA_CONFIG_GROUPS


      Use ''--cfg hydra'' to Show the Hydra config.

      '
    hydra_help: ???
  hydra_logging:
    version: 1
    root: null
    disable_existing_loggers: false
  job_logging:
    version: 1
    root: null
    disable_existing_loggers: false
  env: {}
  mode: null
  searchpath: []
  callbacks: {}
  output_subdir: null
  overrides:
    hydra:
    - hydra.sweep.dir='/FOLDER/sweep'
    - hydra.sweep.subdir=.
    task:
    - instance='demo'
    - p=8,128
    - time_limit=null
    - iterations=3
    - out='sweep'
  job:
    name: fjsp_torch
    chdir: null
    override_dirname: instance='demo',iterations=3,out='sweep',p=8,128,time_limit=null
    id: ???
    num: ???
    config_name: config
    env_set: {}
    env_copy: []
    config:
      override_dirname:
        kv_sep: '='
        item_sep: ','
        exclude_keys: []
  runtime:
    version: 1.3.8
    version_base: '1.3'
    cwd: /FOLDER
    config_sources:
    - path: hydra.conf
      schema: pkg
      provider: hydra
    - path: /CHECKOUT/conf
      schema: file
      provider: main
    - path: ''
      schema: structured
      provider: schema
    output_dir: ???
    choices:
      read: default
      inner: tsab
      search: meta2
      hydra/env: default
      hydra/callbacks: null
      hydra/job_logging: none
      hydra/hydra_logging: none
      hydra/hydra_help: default
      hydra/help: default
      hydra/sweeper: basic
      hydra/launcher: basic
      hydra/output: default
  verbose: false
instance: demo
time_limit: null
iterations: 3
p: 128
backend: auto
threads: null
seed: 0
init: null
out: sweep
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
