"""Small care tables and stocks whose answers are known."""

import io
from textwrap import dedent

import numpy as np
import pandas as pd


def frame(text):
    """Indexed as the reader does it: the header is row 1."""
    table = pd.read_csv(io.StringIO(dedent(text).strip()))
    table.index += 2
    return table


def care_table(matrix, states, age="65+"):
    cells = pd.DataFrame(matrix, columns=[f"to_{state}" for state in (*states, "dead")])
    return pd.concat([pd.DataFrame({"sex": "male", "age": age, "from": states}), cells], axis=1)


def cells(table):
    return table.filter(like="to_").to_numpy()


def assert_valid(table):
    assert (cells(table) >= 0).all()
    np.testing.assert_allclose(cells(table).sum(axis=1), 1, rtol=0, atol=1e-12)
