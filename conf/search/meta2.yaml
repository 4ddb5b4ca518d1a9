name: meta2
tenure: 8
neighbours: 64
patience: 200
thrift: 0.5
