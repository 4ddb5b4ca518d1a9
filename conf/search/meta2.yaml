# The paper's loop with stronger parts: critical operations move to any machine, orders inherited.
name: meta2
tenure: 2       # a moved operation stays for one to two times this many iterations
neighbours: 96  # most moves tried in an iteration; fewer on large shops
patience: 200   # iterations without a new best before a restart
thrift: 0.7     # ticks of makespan that a move is charged for a tick of scarce machine time
