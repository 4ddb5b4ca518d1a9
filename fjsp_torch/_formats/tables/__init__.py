"""Reading a shop from CSV files and workbooks. `reader.py` describes the stages."""
