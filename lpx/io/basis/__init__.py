"""Basis files: the status of each column and row, by name.

reader      the entry point, which decodes a file and tells its format
mps         the MPS basis format of SoPlex, Clp and CPLEX, read and written
highs       HiGHS's own format, read
fitting     from statuses by name to a basis of a model, with a warning for what does not fit
"""
