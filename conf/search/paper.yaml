# The paper's steps 0 to 6: adjacent machines only, and every neighbour scheduled from scratch.
name: paper
tenure: 20  # iterations for which an operation may not return to the machine that it left
