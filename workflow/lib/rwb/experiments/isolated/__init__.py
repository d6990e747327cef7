"""Jobs that call a method, sampler, contamination or score, isolated from its crashes and hangs.

They run in the user's environment, so this package needs only Python 3.8 and NumPy, and imports
nothing else of rwb. `runner` is the job. It calls a function through `supervisor`, whose `worker`
process alone loads the user's code, and a command through `program`.
"""
