"""Random generators seeded by their purpose, and so independent of what ran before."""

import hashlib

import numpy as np


class Seeds:
    def __init__(self, *keys: str | float) -> None:
        self._keys = keys

    def of(self, *keys: str | float) -> "Seeds":
        return Seeds(*self._keys, *keys)

    def rng(self, *keys: str | float) -> np.random.Generator:
        digest = hashlib.sha256(repr((*self._keys, *keys)).encode()).digest()
        return np.random.default_rng(int.from_bytes(digest))
