import random

import pandas as pd
import pytest

from inahsim.errors import InputError
from inahsim.export.page import GAP, TEXT_WIDTH_PT, fit_page
from inahsim.export.paging import body_rows
from inahsim.export.sheet import Column, Sheet, from_frame


def sheet_of(headers, stub=((2020,),), value=1.0):
    columns = tuple(Column(header=header, values=(value,) * len(stub)) for header in headers)
    keys = ("key",) * len(stub[0])
    return Sheet(name="t", title="T", stub_headers=keys, stub=stub, columns=columns, note="n")


def test_figures_round_as_a_reader_would():
    column = Column(header=("x",), values=(0.25, -0.25, -0.04, 1234.56, float("nan")), decimals=1)
    assert [column.text(row) for row in range(5)] == ["0.3", "-0.3", "0.0", "1,234.6", "–"]


def test_neighbouring_headers_of_one_group_are_joined():
    sheet = sheet_of([("a",), ("G", "b"), ("G", "c"), ("H", "b")])
    groups, names = sheet.header_rows()
    assert groups == [("", 0, 1), ("G", 1, 2), ("H", 3, 1)]
    assert [span.text for span in names] == ["a", "b", "c", "b"]


def test_a_key_is_blank_only_while_all_before_it_repeat():
    sheet = sheet_of([("x",)], (("a", "m", 1), ("a", "m", 2), ("b", "m", 2)))
    assert sheet.printed_stub() == [("a", "m", "1"), ("", "", "2"), ("b", "m", "2")]


def test_a_frame_keeps_its_kinds_and_takes_own_labels():
    frame = pd.DataFrame(
        {
            "sex": ["male", "all"],
            "n": pd.array([3, None], dtype="Int64"),
            "rate": [0.12345, 2.0],
            "fits": [True, False],
        }
    )
    sheet = from_frame(
        frame,
        name="t",
        title="T",
        keys=["sex"],
        decimals={"rate": 3},
        lang="ja",
        labels={"n": "数"},
    )
    assert sheet.stub == (("男",), ("男女計",))
    assert sheet.flat_headers("ja") == ["性別", "数", "rate", "fits"]
    texts = [[column.text(row) for column in sheet.columns] for row in (0, 1)]
    assert texts == [["3", "0.123", "はい"], ["–", "2.000", "いいえ"]]


def test_a_missing_key_is_named():
    with pytest.raises(InputError, match="no column 'age'"):
        from_frame(pd.DataFrame({"x": [1]}), name="t", title="T", keys=["age"])


@pytest.mark.parametrize("seed", range(20))
def test_parts_fit_the_page_and_lose_no_column(seed):
    rng = random.Random(seed)

    def words():
        return "".join(rng.choices("abcW 世帯", k=rng.randint(1, 30)))

    groups = [words() for _ in range(rng.randint(1, 6))]
    headers = [(group, words()) for group in groups for _ in range(rng.randint(1, 6))]
    sheet = sheet_of(headers, ((words(),) * rng.randint(1, 5),), 10.0 ** rng.randint(0, 8))
    parts = fit_page(sheet)
    assert tuple(column for part in parts for column in part.sheet.columns) == sheet.columns
    assert [part.sheet.note for part in parts] == [""] * (len(parts) - 1) + ["n"]
    for part in parts:
        assert (sum(part.widths) + GAP * len(part.widths)) * part.font_size < TEXT_WIDTH_PT + 0.01


def test_a_page_can_only_start_with_all_the_keys():
    stub = tuple((case, "m", year) for case in "ab" for year in range(2000, 2070))
    rows = body_rows(*fit_page(sheet_of([("x",)], stub)))
    starts = [i + 1 for i, row in enumerate(rows[:-1]) if row.ends_block]
    assert starts == [30, 60, 70, 100, 130]
    assert all(all(rows[i].keys) for i in starts)
    assert rows[31].keys == ("", "", "2031")
