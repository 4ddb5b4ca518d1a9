name: exact
tenure: 20
neighbours: 128
patience: 200
