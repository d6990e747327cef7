"""The jobs that call a method, a sampler, a contamination or a score, and survive whatever it does.

They run in the user's environment, so this package needs only Python 3.8 and NumPy, and imports
nothing else of rwb. `runner` is the job. It calls a function through `supervisor`, whose `worker`
process alone loads the user's code, and a command through `program`.
"""
