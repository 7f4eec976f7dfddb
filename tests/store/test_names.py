import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inahsim.store.names import file_key


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("tfr_1.3", "tfr_1.3"),
        ("高位 推計", "高位_推計"),
        ("../../up", "up"),
        ("=1+1", "1_1"),
        ("..", "case"),
        ("CON", "case_CON"),
    ],
)
def test_keys_stay_readable(name, key):
    assert file_key(name, []) == key


def test_keys_differ_even_where_letter_case_does_not_count():
    assert file_key("High", ["high", "HIGH-2"]) == "High-3"


@settings(max_examples=50, deadline=None, derandomize=True, database=None)
@given(st.lists(st.text(max_size=80), max_size=6))
def test_any_names_get_distinct_plain_keys(names):
    keys = []
    for name in names * 2:
        keys.append(file_key(name, keys))
    assert len({key.casefold() for key in keys}) == len(keys)
    assert all(re.fullmatch(r"\w[\w.-]*", key) and len(key.encode()) < 200 for key in keys)
