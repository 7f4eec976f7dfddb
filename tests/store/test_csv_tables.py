import numpy as np
import pandas as pd

from inahsim.store.csv_tables import write_csv


def test_formulas_become_text_and_one_rule_restores_every_name(tmp_path):
    names = ["=1+1", "+10%", "-10%", "@home", "'quoted", "a,b", 'say "x"', "plain"]
    write_csv(tmp_path / "t.csv", pd.DataFrame({"case": names, "mean": -1.5}))
    back = pd.read_csv(tmp_path / "t.csv")
    assert not back["case"].str.startswith(("=", "+", "-", "@")).any()
    assert back["case"].str.removeprefix("'").tolist() == names
    assert (back["mean"] == -1.5).all()


def test_only_files_beyond_ascii_get_the_mark_that_excel_needs(tmp_path):
    write_csv(tmp_path / "en.csv", pd.DataFrame({"case": ["low"]}))
    write_csv(tmp_path / "ja.csv", pd.DataFrame({"case": ["低位"]}))
    assert (tmp_path / "en.csv").read_bytes() == b"case\nlow\n"
    assert (tmp_path / "ja.csv").read_bytes() == "\ufeffcase\n低位\n".encode()
    assert pd.read_csv(tmp_path / "ja.csv").to_dict("list") == {"case": ["低位"]}


def test_numbers_read_back_exactly_and_undefined_ones_are_empty(tmp_path):
    write_csv(tmp_path / "t.csv", pd.DataFrame({"mean": [1 / 3], "sd": [np.nan]}))
    assert (tmp_path / "t.csv").read_text(encoding="utf-8") == f"mean,sd\n{1 / 3!r},\n"
