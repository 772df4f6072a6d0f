"""`lpx.ranges`: the least and the greatest value of each column within a gap of the optimum.

This is flux variability analysis in biology, and near-optimal alternatives in energy modelling.

    find.py     the entry point
    gap.py      the gap as a caller gives it
    regions.py  the LPs whose feasible points are those within the gap
    ends.py     the ends of the ranges, from few solves
    curves.py   the ends as functions of the gap
    result.py   `RangesResult` and its JSON record
"""
