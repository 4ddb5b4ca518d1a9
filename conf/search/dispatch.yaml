# A baseline: one schedule by a dispatching rule, with no search after it.
name: dispatch
rule: mwkr  # spt: shortest time; mwkr: most work remaining; mor: most operations remaining; fifo
