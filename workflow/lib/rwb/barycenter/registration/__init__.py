"""Registration: moving measures onto a target, by shifts, rigid motions or similarities.

For each measure μ it seeks the motion T that minimises W_z^z(T μ, ν). It alternates between solving
the transport and fitting T to the plan (Cohen and Guibas, 1999). That finds only a local minimum,
so it starts from many rotations and refines the best.
"""
