"""How MNIST's published fixed-support table depends on the image that serves as the support.

python benchmarks/support_images.py results/mnist/measures.npz
"""

import sys
from pathlib import Path

import pandas as pd

from rwb.experiments.paper.data_scale import Scale
from rwb.experiments.paper.published.entropic import entropic_fixed
from rwb.experiments.paper.repeats import distinct
from rwb.experiments.paper.scoring import Objective
from rwb.experiments.pot_distance import squared_distance
from rwb.experiments.seeds import Seeds
from rwb.io import store
from rwb.pipeline.locations import PRINTED_TABLES

IMAGES, EPSILON = 20, 10_000

digits = store.read(Path(sys.argv[1])).measures
clean, scale, found = distinct(digits), Scale(digits), []
for image in range(IMAGES):
    cost = Objective(clean)
    for std in (20, 40, 60):
        support = clean[image].points.copy()
        support[0] = std
        reference = entropic_fixed(clean, support, 0, EPSILON).measure
        for zeta in (0.1, 0.2, 0.3):
            noisy = scale.noise(zeta, std, std, 0).on(digits, Seeds(image).rng(std, zeta))
            for method, dropped in (("rwb", zeta), ("wb", 0)):
                result = entropic_fixed(noisy, support, dropped, EPSILON).measure
                found.append((zeta, std, method, squared_distance(result, reference), cost(result)))

KEYS, METRICS = ["zeta", "noise_std", "method"], ["wd", "cost"]
ours = pd.DataFrame(found, columns=KEYS + METRICS).melt(KEYS)
table = ours.groupby([*KEYS, "variable"]).value.agg(["min", "median", "max"])
printed = pd.read_csv(PRINTED_TABLES).query("dataset == 'mnist' and experiment == 'fixed'")
table["printed"] = printed.melt(KEYS, METRICS).set_index([*KEYS, "variable"]).value
table["within"] = table.printed.between(table["min"], table["max"])
print(table.round(2).to_string(), f"\n{table.within.sum()} of {len(table)} lie within the range")
