"""Known tables, written in random combinations of the layouts that publishers use."""

import gzip
import io
import itertools
import zipfile
from dataclasses import dataclass

import numpy as np

from tests.files.samples import lines

MEASURES = {
    "population": ("population", "人口"),
    "mortality": ("qx", "死亡確率"),
    "fertility": ("asfr", "出生率"),
}
UNITS = {
    "population": [(1e3, "thousands", "千人"), (1e4, None, "万人")],
    "mortality": [(1e-3, "per 1000", "‰"), (1e-5, "per 100,000", None)],
    "fertility": [(1e-3, "per 1000 women", "女性人口千対")],
}
OTHERS = {
    "population": ("share", "割合"),
    "mortality": ("npx", "生存率"),
    "fertility": ("number of mothers", "出生数"),
}
SEXES = {"male": ("Male", "男"), "female": ("Female", "女")}


@dataclass
class Known:
    kind: str
    years: list[int]
    sexes: list[str]
    # The first age of each band, and the age after the last band.
    edges: list[int]
    values: dict[tuple[int, str, int], float]


def known_table(kind, chance):
    years = chance.choice([[2020], [2017, 2018], [2015, 2018, 2020]])
    sexes = (
        ["female"] if kind == "fertility" else chance.choice([["male", "female"]] * 3 + [["male"]])
    )
    width = chance.choice([1, 5, 5])
    edges = list(range(15, 51, width) if kind == "fertility" else range(0, 96, width))
    values = {}
    for year, sex in itertools.product(years, sexes):
        level = chance.uniform(0.9, 1.1) * (1 if sex == "male" else 0.7)
        for first, end in itertools.pairwise(edges):
            ages = np.arange(first, end)
            values[year, sex, first] = float(
                {
                    "population": round(level * (90_000 - 700 * ages).sum()),
                    "mortality": round(-np.expm1(-(2e-4 + level * 3e-5 * 1.1**ages).sum()), 6),
                    "fertility": round(level * 0.15 * np.exp(-(((ages - 31) / 7) ** 2)).mean(), 5),
                }[kind]
            )
    return Known(kind, years, sexes, edges, values)


class Writer:
    """One random layout. `used` names its features."""

    def __init__(self, known, chance):
        self.known, self.chance, self.used = known, chance, set()
        self.ja = chance.random() < 0.6
        self.ages = self.pick("ages", "plain", "plain", "words", "starts", "intervals")
        self.eras = self.ja and chance.random() < 0.6
        self.measure = MEASURES[known.kind][self.ja]
        units = [(f, names[self.ja]) for f, *names in UNITS[known.kind] if names[self.ja]]
        self.factor, self.unit = chance.choice([(1, None), *units])
        self.unit_at = self.unit and self.pick("unit", "header", "title", "row", "column")
        self.at = {"age": self.pick("age", "rows", "rows", "rows", "across")}
        for name, members in (("year", known.years), ("sex", known.sexes)):
            places = ["rows", "rows", "across", "headings", *["title"] * 3 * (len(members) == 1)]
            self.at[name] = self.pick(name, *places)
        self.measure_at = self.pick("measure", "header", "header", "column", "label")

    def pick(self, feature, *choices):
        choice = self.chance.choice(choices)
        self.used.add(f"{feature}: {choice}")
        return choice

    def maybe(self, feature, share=0.4):
        return self.chance.random() < share and not self.used.add(feature)

    def label(self, name, value):
        if name == "sex":
            return SEXES[value][self.ja]
        if name == "year":
            era = f"令和{value - 2018}年" if value > 2018 else f"平成{value - 1988}年"
            return era if self.eras else f"{value}年" if self.ja else str(value)
        end = self.known.edges[self.known.edges.index(value) + 1]
        if self.ages == "starts":
            return f"{value}歳" if self.ja else str(value)
        if self.known.kind == "population" and end == self.known.edges[-1]:
            return f"{value}歳以上" if self.ja else f"{value}+"
        if self.ages == "intervals":
            return f"{value}–{end}" if not self.ja else f"{value}～{end}"
        span = [value] if end == value + 1 else [value, end - 1]
        if self.ages == "words":
            return (
                "～".join(map(str, span)) + "歳" if self.ja else "-".join(map(str, span)) + " years"
            )
        return "-".join(map(str, span))

    def names(self, place):
        return [name for name in ("year", "sex", "age") if self.at[name] == place]

    def cells(self, place):
        members = {"year": self.known.years, "sex": self.known.sexes, "age": self.known.edges[:-1]}
        names = self.names(place)
        return [
            dict(zip(names, m, strict=True)) for m in itertools.product(*map(members.get, names))
        ]

    def with_unit(self, text):
        return f"{text}({self.unit})" if self.unit_at == "header" else text

    def header(self, stubs):
        across = [[self.label(*pair) for pair in cell.items()] for cell in self.cells("across")]
        named = self.measure_at == "header"
        tops = [[self.with_unit(self.measure)] * named + labels for labels in across]
        tops = [top or ["値" if self.ja else "value"] for top in tops]
        if len(tops[0]) > 1 and self.maybe("packed headers"):
            tops = [[" ".join(top)] for top in tops]
        rows = [list(row) for row in zip(*tops, strict=True)]
        for row in rows[:-1] if self.maybe("merged headers", 0.6) else ():
            row[1:] = ["" if b == a else b for a, b in itertools.pairwise(row)]
        level = self.chance.choice([0, len(rows) - 1])
        rows = [[s * (i == level) for s in stubs] + row for i, row in enumerate(rows)]
        if self.unit_at == "row":
            rows.append([""] * len(stubs) + [f"({self.unit})"] * len(tops))
        return rows

    def block(self, fixed, measure, stubs):
        rows = []
        for cell in self.cells("rows"):
            labels = [self.label(*pair) for pair in cell.items()]
            if self.measure_at == "label":
                labels[-1] = f"{measure}_{labels[-1]}"
            elif self.measure_at == "column":
                labels.insert(0, measure)
            if self.unit_at == "column":
                labels.insert(0, self.unit)
            numbers = [
                self.known.values[full["year"], full["sex"], full["age"]] / self.factor
                for other in self.cells("across")
                for full in [fixed | cell | other]
            ]
            scale = 1 if measure.startswith(self.measure) else 0.5
            rows.append([*labels, *(f"{scale * number:.10g}" for number in numbers)])
        assert len(rows[0]) > len(stubs)
        return rows

    def stubs(self):
        words = {"year": ("year", "年次"), "sex": ("sex", "性別"), "age": ("age", "年齢")}
        if not self.names("rows"):
            self.at[self.chance.choice(["year", "sex", "age"])] = "rows"
        if self.measure_at == "label" and self.at["age"] != "rows":
            self.measure_at = "column"
        stubs = [words[name][self.ja] for name in self.names("rows")]
        stubs = [("indicator", "表章項目")[self.ja]] * (self.measure_at == "column") + stubs
        return [("unit", "単位")[self.ja]] * (self.unit_at == "column") + stubs

    def rows(self):
        stubs = self.stubs()
        header, once = self.header(stubs), self.maybe("written once")
        panels = 2 if self.at["age"] == "rows" and self.maybe("panels") else 1
        measures = [self.with_unit(self.measure)]
        if self.measure_at != "header" and self.maybe("other measures"):
            measures.insert(self.chance.randrange(2), OTHERS[self.known.kind][self.ja])
        title = self.cells("title")[0]
        rows = [[" ".join(self.label(*pair) for pair in title.items())]] * bool(title)
        rows += [[f"(単位:{self.unit})" if self.ja else f"Unit: {self.unit}"]] * (
            self.unit_at == "title"
        )
        if self.maybe("gaps in the header", 0.2):
            header = [row for line in header for row in (line, [])]
        gap = [""] * self.chance.randrange(2)
        rows += [(line + gap) * panels if line else [] for line in header]
        for cell in self.cells("headings"):
            rows += [[self.label(*pair)] for pair in cell.items()]
            block = [row for m in measures for row in self.block(title | cell, m, stubs)]
            half = -(-len(block) // panels)
            parts = [block[start : start + half] for start in range(0, len(block), half)]
            for part in parts if once else ():
                for above, row in reversed(list(itertools.pairwise(part))):
                    same = itertools.takewhile(lambda i: row[i] == above[i], range(len(stubs) - 1))  # noqa: B023
                    for place in list(same):
                        row[place] = ""
            for side_by_side in itertools.zip_longest(*parts, fillvalue=[]):
                rows.append([text for part in side_by_side for text in part + gap])
        return rows + [["注) 架空の数値" if self.ja else "Source: made up"]] * self.maybe("notes")

    def write(self):
        text = lines(*self.rows())
        data = text.encode(self.pick("encoding", "utf-8", "cp932" if self.ja else "utf-16"))
        packing = self.pick("packing", "none", "none", "gzip", "zip")
        if packing == "zip":
            packed = io.BytesIO()
            with zipfile.ZipFile(packed, "w") as archive:
                archive.writestr("table.csv", data)
            return text, packed.getvalue()
        return text, gzip.compress(data) if packing == "gzip" else data
