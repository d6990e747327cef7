import numpy as np
import pandas as pd
import pytest

from rwb.report.dataset_info import DatasetInfo

NOISE_DEFAULTS = {
    "zeta": 0.1,
    "noise_mean": 20,
    "noise_std": 20,
    "gamma": np.nan,
    "seconds": 1.0,
    "gap": np.nan,
}


@pytest.fixture
def digits():
    return DatasetInfo("mnist", "MNIST", "Handwritten zeros.", False, "mnist", "image")


@pytest.fixture
def hostile():
    title = r"a_b & 5% #1 <script>alert(1)</script> | $\x{$ ^~ é ü ą"
    return DatasetInfo("mine", title, '<img src="missing.png"> & co', True, None, "plain")


@pytest.fixture
def trials():
    """Build one method's rows from its `wd` in each trial. Its cost is ten times that."""

    def build(method, wd, **columns):
        wd = np.array(wd, dtype=float)
        rows = {"method": method, "trial": range(len(wd)), "wd": wd, "cost": 10 * wd}
        frame = pd.DataFrame({**NOISE_DEFAULTS, **rows, "converged": ~np.isnan(wd), **columns})
        return frame.assign(inputs=frame["noise_mean"].map(str) + "/" + frame["noise_std"].map(str))

    return build


@pytest.fixture
def settings_of():
    """Build the configured settings that would give these rows."""

    def build(frame):
        if "shifted" in frame:
            return {"shifted": {"name": "40-100", "shift_std": 40, "shifted": 100}}
        keys = ["zeta", "noise_mean", "noise_std"]
        rows = frame.drop_duplicates("inputs").set_index("inputs")[keys].to_dict("index")
        return {inputs: row | {"origin": 0, "name": inputs} for inputs, row in rows.items()}

    return build


@pytest.fixture
def coreset_frame():
    """Build one setting in which the coreset beats uniform at Γ = 10 and 20, and loses at 30."""

    def build(protocol):
        wd = {"coreset": [1, 1, 4], "uniform": [30, 10, 2]}
        if protocol == "exact":
            wd |= {"calibrated": [0.5, 0.5, 0.5], "full": [0.6, 0.6, 0.6]}
        return pd.DataFrame(
            {
                "shift_std": 40.0,
                "shifted": 100,
                "per_layer": per_layer,
                "method": method,
                "trial": trial,
                "size": 50,
                "seconds": 15.0 if method == "full" else per_layer,
                "wd": mean * factor,
                "cost": 100 + mean * factor,
                "excess": (mean - 0.6) / 100 if protocol == "exact" else np.nan,
                "converged": True,
                "inputs": "shifted",
            }
            for method, means in wd.items()
            for per_layer, mean in zip((10, 20, 30), means, strict=True)
            for trial, factor in enumerate((0.5, 1.5))
        )

    return build
