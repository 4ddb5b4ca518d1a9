name: tsab_full
steps: 2147483647
tenure: 8
patience: 2500
memory: 5
decay: 400
period: 100
