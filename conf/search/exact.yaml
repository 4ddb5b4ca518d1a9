name: exact
population: 0
steps: 0
tenure: 3
thrift: 0.5
diversity: 0.4
warm_up: 0.2
