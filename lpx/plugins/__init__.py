"""The parts of `lpx.pyomo` and `lpx.optlang`, which turn those libraries' models into a `Problem`.

affine.py holds the linear expression that both use. Each other file is named for its library.
"""
