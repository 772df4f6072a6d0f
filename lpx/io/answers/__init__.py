"""Other solvers' solution files, which hold a point or a status but no proof.

reader      the entry point, which picks the layout and matches the values with the model's columns
listing     what the reader of each layout gives
name_value  a name and a value on each line: Gurobi, MIPLIB, SCIP and SoPlex
cbc, cplex, glpk, highs     those solvers' own layouts
"""
