"""`search=paper`: the paper's steps 0 to 6."""
