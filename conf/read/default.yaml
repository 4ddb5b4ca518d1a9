# How to read the instance. A file needs these only when a message asks for one: docs/tables.md.
format: null      # force a reader: fjs, orlib, taillard, graph, workers, ovens, json, long, matrix or flow
sheet: null       # the sheet of routings in a workbook, by name or by number from 1
pick: null        # which instance of a text file that holds several, by name or by number from 1
zero: null        # what 0 means in a table: impossible (cannot run there) or free (takes no time)
impossible: null  # a value that stands for "cannot run here" in a table, such as 1000
encoding: null    # the code page of a text file that is not Unicode, such as cp1250
decimal: null     # the decimal mark: point or comma
rules: null       # ignore: plan without due dates, changeovers, shifts and all other rules
pairs: null       # which comes first in JSON pairs of numbers: machine_first or duration_first
unit: null        # of times that state none: seconds, minutes, hours or days
per: null         # what a duration is for, where its heading does not say: piece or lot
rows: null        # what a job's rows are in a table without steps: steps or alternatives
dates: null       # how to read 03/04/2027: day_first or month_first
priority: null    # which is more urgent: low_first (1 before 2) or high_first
capacity: null    # what a machine's "Capacity" is: load (what an oven holds) or count (of machines)
columns:          # a column's heading as typed, or its number from 1; none: there is no such column
  job: null          # the order
  product: null
  quantity: null
  release: null
  due: null
  weight: null
  priority: null
  after: null        # the orders to finish first
  step: null         # orders a job's operations
  operation: null    # names them
  machine: null
  duration: null
  piece_time: null   # the time for one piece
  base_quantity: null  # the pieces that a time is for, if not one
  setup: null
  wait: null         # after an operation
  unit: null         # of the times in its row
  family: null
  pause: null
  work_centre: null
  count: null        # of like machines
  calendar: null
  days: null
  from: null
  to: null
  changeover: null   # the time that one takes
  date: null         # of a shift on one day only
  operator: null
  setter: null       # who sets a step up, after which it runs alone
  skill: null
  operator_needed: null  # always, setup or no
  tool: null
  load_capacity: null  # what an oven holds, or unlimited
  load_size: null    # what a piece takes up in an oven
  batch_size: null   # the pieces that are made in one duration
  transfer_batch: null  # the pieces that are passed on at a time
  max_wait: null     # the longest wait after an operation
  step_release: null  # the earliest start of one step
  start: null        # of a pinned step
  status: null       # done, running, open or cancelled
  current_step: null  # the step that an order has reached
  quantity_done: null  # the good pieces of a step so far
  scrap: null        # the pieces that a step has spoilt
  actual_start: null  # when a step began
  actual_end: null   # when it ended
  efficiency: null   # a machine's speed, as a percentage of what the routings assume
  cleanup: null      # a machine's time after each step
