# How to read the instance. Set one of these only when a message asks for it. See docs/tables.md.
format: null      # force a reader: fjs, orlib, taillard, graph, workers, ovens, json, long, matrix or flow
sheet: null       # the sheet of routings in a workbook, by name or by number from 1
pick: null        # which instance of a text file that holds several, by name or by number from 1
zero: null        # what 0 means in a table: impossible (cannot run there) or free (takes no time)
impossible: null  # a value that stands for "cannot run here" in a table, such as 1000
encoding: null    # the code page of a text file that is not Unicode, such as cp1250
decimal: null     # the decimal mark: point or comma
rules: null       # ignore: plan without due dates, changeovers, shifts and all other rules
pairs: null       # which comes first in JSON pairs of numbers: machine_first or duration_first
unit: null        # the unit of times that state none: seconds, minutes, hours or days
per: null         # what a duration is for, where its heading does not say: piece or lot
rows: null        # what a job's rows are in a table without steps: steps or alternatives
dates: null       # how to read 03/04/2027: day_first or month_first
priority: null    # which is more urgent: low_first (1 before 2) or high_first
capacity: null    # what a machine's "Capacity" is: load (what an oven holds) or count (of machines)
# Each key below names the column that has this meaning, by its heading or by its number from 1.
# The value none says that there is no such column.
columns:
  job: null          # the order's name or number
  product: null
  quantity: null
  release: null
  due: null
  weight: null
  priority: null
  after: null        # the orders to finish first
  step: null         # the number that puts a job's operations in order
  operation: null    # the operation's name
  machine: null
  duration: null
  piece_time: null   # the time for one piece
  base_quantity: null  # the pieces that a time is for, if not one
  setup: null
  wait: null         # the least wait after an operation
  unit: null         # the unit of the times in its row
  family: null
  pause: null
  work_centre: null
  count: null        # the number of identical machines
  calendar: null
  days: null
  from: null
  to: null
  changeover: null   # the time that a changeover takes
  date: null         # the date of a shift that holds for one day only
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
  start: null        # the start of a pinned step
  status: null       # done, running, open or cancelled
  current_step: null  # the step that an order has reached
  quantity_done: null  # the good pieces of a step so far
  scrap: null        # the pieces that a step has spoilt
  actual_start: null  # when a step began
  actual_end: null   # when a step ended
  efficiency: null   # a machine's speed, as a percentage of what the routings assume
  cleanup: null      # a machine's time after each step
