# The paper's loop with stronger parts, for many walks at once. The budget sets their number.
name: meta2
tenure: 3      # a moved operation stays for one to two times this many iterations
neighbours: 2  # that each walk schedules in an iteration: its most promising
patience: 150  # iterations before the walks restart from their shared elite
thrift: 0.7    # ticks of makespan that a move is charged for a tick of scarce machine time
