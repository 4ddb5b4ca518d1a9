# A short TSAB, after INSA or from a parent's orders.
name: tsab
steps: 200    # most swaps in all
tenure: 8     # length of the tabu list
patience: 10  # swaps without a new best before it jumps back, or stops
memory: 0     # best schedules remembered to jump back to
decay: 400    # patience lost at each fruitless jump
period: 100   # longest cycle that is detected; 0: none
