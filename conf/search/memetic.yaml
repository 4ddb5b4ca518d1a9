# The strongest: a population whose children get a tabu search that reorders and reassigns or,
# under rules, are annealed. It does not use `inner`.
name: memetic
population: 0   # schedules kept, and children in a generation; 0: to suit the budget
steps: 0        # steps of search for each child; 0: to suit the budget
tenure: 2       # in a plain shop: a move may not be undone for one to five times this many steps
thrift: 0.8     # ticks of makespan that a move is charged for a tick of scarce machine time
diversity: 0.4  # survivors' least distance at the start, as a share of the first population's mean
heat: 0.2       # under rules: a child's first temperature, in mean durations
