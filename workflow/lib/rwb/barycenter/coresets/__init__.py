"""Coresets: small weighted samples whose barycenter objective is close to the whole set's.

The measures are sorted into layers by their distance from a rough barycenter, the anchor, and each
layer is sampled. The approximation holds near the anchor. See Wang, Huang, Yang and Zhang, On
robust Wasserstein barycenter: the model and algorithm, SDM 2024.
"""
