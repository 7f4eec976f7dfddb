"""Small made-up tables for the reader's tests."""

import csv
import io
import math

import numpy as np
import xlsxwriter

from inahsim.files import Field

POPULATION = (
    Field("year", "year"),
    Field("sex", "sex"),
    Field("age", "age"),
    Field("population", "number"),
)
CLEAN = """year,sex,age,population
2010,male,0-4,2500
2010,male,5+,61000
2010,female,0-4,2400
2010,female,5+,64000
2015,male,0-4,2300
2015,male,5+,60000
2015,female,0-4,2200
2015,female,5+,63000
"""
RECORDS = (
    Field("id", "text"),
    Field("sex", "sex"),
    Field("birth_date", "date"),
    Field("level", "care_state", blanks=True),
    Field("weight", "number", required=False),
)


def write(folder, content, name="table.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def write_book(folder, sheets):
    path = folder / "book.xlsx"
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy/m/d"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def rows(frame):
    return sorted(map(tuple, frame.to_numpy().tolist()))


def gompertz(age):
    """The probability of dying at `age` under a hazard of 0.00002 exp(0.1 x)."""
    return -math.expm1(-0.0002 * math.exp(0.1 * age) * math.expm1(0.1))


def expectancy(qx):
    return 0.5 + np.cumprod(1 - np.asarray(qx)).sum()


def lines(*cells):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(cells)
    return text.getvalue()


QX = np.array([gompertz(age) for age in range(120)])
ALIVE = np.cumprod([1, *(1 - QX)])
BANDS = [f"{age}～{age + 4}歳" for age in range(0, 85, 5)] + ["85歳以上"]
MEN = [30_010 + 500 * band for band in range(18)]
WOMEN = [29_020 + 700 * band for band in range(18)]
