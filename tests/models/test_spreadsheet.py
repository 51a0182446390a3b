import codecs
import csv
import io

import pandas as pd

from epichoice.models.spreadsheet import to_csv


def test_accents_get_the_mark_that_excel_needs_and_pandas_reads_them():
    frame = pd.DataFrame({"name": ["Zoë"], "age": [9]})
    saved = to_csv(frame).encode()
    assert saved.startswith(codecs.BOM_UTF8)
    pd.testing.assert_frame_equal(pd.read_csv(io.BytesIO(saved)), frame)
    assert to_csv(frame[["age"]]) == "age\n9\n"


def test_words_stay_words_and_numbers_stay_numbers():
    risky, safe = (
        ["=1+1", "+a", "-a", "@a", "\t=a", " =a", "-1-1"],
        ["-1.5", "+2", -3, "007", "a=b"],
    )
    frame = pd.DataFrame({"=name": risky + safe, "count": -1})
    header, *rows = csv.reader(io.StringIO(to_csv(frame)))
    assert header == ["'=name", "count"]
    assert [row[0] for row in rows] == [f"'{cell}" for cell in risky] + list(map(str, safe))
    assert {row[1] for row in rows} == {"-1"}
