"""`search=meta2`: the paper's two levels, with stronger parts."""
