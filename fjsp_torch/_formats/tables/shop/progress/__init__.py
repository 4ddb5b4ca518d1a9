"""Turning rows of progress into reports for the order book.

`matching` finds the order and step of each row, `tally` combines the rows of one step, and
`reports` makes a report for each operation.
"""
