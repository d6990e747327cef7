"""The protocol `published`: the algorithms as the paper's authors ran them. Start at `solvers`.

They are heavily regularized and stopped early, and serve only to reproduce the printed numbers.
"""
