name: tsab
steps: 200
tenure: 8
patience: 10
memory: 0
decay: 400
period: 100
