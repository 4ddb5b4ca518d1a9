# The paper's loop with stronger parts, for many walks at once: as many as fill a batch of p.
name: meta2
tenure: 2      # a moved operation stays for one to two times this many iterations
neighbours: 4  # that each walk schedules in an iteration: its most promising
patience: 25   # iterations before the walks restart from their shared elite
thrift: 0.7    # ticks of makespan that a move is charged for a tick of scarce machine time
