"""Graphs to and from the objects of Python, NumPy, networkx, igraph, SciPy, pandas and Arrow."""
