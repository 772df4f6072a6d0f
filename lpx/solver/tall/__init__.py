"""LPs with more rows than columns, which every engine solves faster in another shape.

side.py             the choice between an LP and its dual, and the solve of the dual
row_generation.py   a very tall LP, solved on a growing subset of its rows
margins.py          the search for the rows that a subset's answer violates
notes.py            what the trace says of either

The LPs themselves are made by `transforms/dual.py` and `transforms/row_subset.py`.
"""
