# How to read the instance. A file needs these only when a message asks for one: docs/formats.md.
format: null      # force a reader: fjs, orlib, taillard, long, matrix or json
sheet: null       # the sheet of a workbook, by name or by number from 1
pick: null        # which instance of a text file that holds several, by name or by number from 1
zero: null        # what 0 means in a table: impossible (cannot run there) or free (takes no time)
impossible: null  # a value that stands for "cannot run here" in a table, such as 1000
encoding: null    # the code page of a text file that is not Unicode, such as cp1250
decimal: null     # the decimal mark: point or comma
rules: null       # ignore: plan without due dates, changeovers, shifts and all other rules
pairs: null       # which comes first in JSON pairs of numbers: machine_first or duration_first
