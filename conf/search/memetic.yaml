name: memetic
population: 0
steps: 0
tenure: 3
thrift: 0.5
diversity: 0.4
