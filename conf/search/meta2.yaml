name: meta2
tenure: 20
neighbours: 128
patience: 200
