"""Writes tables as workbooks and CSV files. Plans, instances and the template all use it."""
