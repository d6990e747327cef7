"""Wide tables as pandas and R write them."""

import pandas as pd
import pytest

import rwb
from forms import put

DOWN = pd.DataFrame({"sieve": [63, 125, 250], "A": [1, 0, 0], "B": [0, 1, 0], "C": [0, 0, 1]})
ACROSS = DOWN.set_index("sieve").T
TABLES = {
    "pandas' index": DOWN.to_csv(),
    "an index that was read and saved": DOWN.reset_index(names="Unnamed: 0").to_csv(index=False),
    "write.csv": DOWN.set_axis([1, 2, 3]).to_csv(),
    "write.table": DOWN.set_axis([1, 2, 3]).to_csv(sep=" ", index_label=False),
    "bins as row names": DOWN.set_index("sieve").to_csv(sep="\t", index_label=False),
    "bins across, with an index": ACROSS.reset_index(names="station").to_csv(),
    "bins across, without a corner": ACROSS.to_csv(sep=" ", index_label=False),
    "two files joined": "".join(p.to_csv(index_label="station") for p in (ACROSS[:1], ACROSS[1:])),
}


def means(path):
    Q = rwb.read(path, wide=True)
    return {n.split(":")[1]: mu.weights @ mu.points[:, 0] for n, mu in zip(Q.names, Q, strict=True)}


@pytest.mark.parametrize("form", TABLES)
def test_each_input_keeps_its_name_and_its_bins(form, tmp_path, caplog):
    assert means(put(tmp_path / "w.txt", TABLES[form].encode())) == {"A": 63, "B": 125, "C": 250}
    assert not caplog.messages


def test_an_index_names_the_inputs_if_the_bins_are_in_the_header(tmp_path):
    path = put(tmp_path / "w.csv", ACROSS.reset_index(drop=True).to_csv().encode())
    assert means(path) == {"0": 63, "1": 125, "2": 250}


def test_an_index_that_may_be_the_bins_gets_a_warning(tmp_path, caplog):
    path = put(tmp_path / "w.csv", DOWN[["B", "A"]].to_csv().encode())
    assert means(path) == {"A": 0, "B": 1} and "may be an index" in caplog.text
