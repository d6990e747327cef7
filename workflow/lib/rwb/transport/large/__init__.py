"""Exact transport between many points, by multiscale column generation (Schmitzer, 2016).

An optimal plan needs fewer than n + k of the n · k arcs. So the problem is solved on a few
candidate arcs, first taken from a coarser problem, and arcs of negative reduced cost are added
until none is left.
"""
