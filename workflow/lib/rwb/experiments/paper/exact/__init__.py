"""The protocol `exact`: the experiments on the solvers of the library."""
