"""Exact transport between many points and few, by shortest paths between Laguerre cells.

Each of the many points goes to the one of the k few where cost + price is least. Shortest
augmenting paths on a graph of only k nodes then adjust the prices until each of those receives its
mass (Tokuyama and Nakano, 1995).
"""
