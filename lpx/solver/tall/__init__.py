"""LPs with more rows than columns, which every engine solves faster in another shape.

side.py             the choice between an LP and its dual, and the solve of the dual
row_generation.py   a very tall LP, solved on a growing subset of its rows
inequalities.py     the rows that a subset may leave out, and the search for violated ones
notes.py            what the trace says of either
"""
