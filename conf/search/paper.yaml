name: paper
tenure: 20
