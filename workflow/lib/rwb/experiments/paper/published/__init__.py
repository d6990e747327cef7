"""The protocol `published`: all that the paper's authors ran. Start at `solvers`.

These are smoothed and stopped early, and serve only to get the printed numbers.
"""
