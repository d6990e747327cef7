"""Tables that are read as cells of text, as a sample sheet is."""

import gzip

import pandas as pd
import pytest

from forms import put
from rwb.io.readers.tables.text_table import read_with_header

ROWS = [["007", "mild, early"], ["sample 2", "none"], ["#3", "late"]]
SHEET = pd.DataFrame(ROWS, columns=["Input", "diagnosis"])


@pytest.mark.parametrize("rows", [1, 3, 300])
@pytest.mark.parametrize("separator", ",;\t|")
def test_text_stays_text_whatever_separates_it(separator, rows, tmp_path):
    sheet = pd.concat([SHEET] * 100).iloc[:rows]
    text = f"# of a study\nSamples of May\n\n{sheet.to_csv(sep=separator, index=False)}# the end\n"
    path = put(tmp_path / "sheet.txt.gz", gzip.compress(text.encode("utf-16")))
    table = read_with_header(path, "input")
    assert table.names == ("Input", "diagnosis")
    assert table.cells.text.tolist() == sheet.to_numpy().tolist()
    assert table.cells.lines.tolist() == list(range(5, 5 + rows))


def test_a_workbook_needs_no_numbers(tmp_path):
    SHEET.iloc[1:].to_excel(tmp_path / "sheet.xlsx", index=False)
    assert read_with_header(tmp_path / "sheet.xlsx", "input").cells.text.tolist() == ROWS[1:]


def test_numbers_follow_the_notation_of_tables(tmp_path):
    path = put(tmp_path / "a.csv", "dose;input;age\n0,5;a;30\n2;b;\n")
    table = read_with_header(path, "input")
    assert table.numbers(0).tolist() == [0.5, 2] and table.numbers(1) is None
    with pytest.raises(ValueError, match="line 3, column 3: an empty cell is not a number"):
        table.numbers(2)


@pytest.mark.parametrize(
    ("text", "cause"), [("a,b\nc,d\n", "named 'input'"), ("input\n", "no rows")]
)
def test_a_missing_header_or_body_is_refused(text, cause, tmp_path):
    with pytest.raises(ValueError, match=rf"a\.csv: .*{cause}"):
        read_with_header(put(tmp_path / "a.csv", text), "input")
