"""The fixed-support barycenter on many atoms, by a first-order method on candidate arcs.

The problem is a linear program in the weights and all plans. Restarted Halpern PDHG (Lu and Yang,
2024) solves it on a few arcs. Pricing all arcs then gives new candidates and a proved lower bound.
"""
