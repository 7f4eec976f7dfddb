import docx
import pandas as pd
import pytest

from inahsim.errors import InputError
from inahsim.export import write_sheets
from inahsim.export.sheet import from_frame
from inahsim.export.writing import SUFFIXES


def sheet(name="a", value=1.0):
    frame = pd.DataFrame({"year": [2020], "x": [value]})
    return from_frame(frame, name=name, title="T", keys=["year"])


@pytest.mark.parametrize("suffix", SUFFIXES.values())
def test_only_an_untouched_export_is_replaced_unasked(tmp_path, suffix):
    path = tmp_path / f"t{suffix}"
    path.write_bytes(b"my thesis")
    with pytest.raises(InputError, match="--overwrite"):
        write_sheets([sheet()], None, path)
    assert path.read_bytes() == b"my thesis"
    write_sheets([sheet()], None, path, overwrite=True)
    first = path.read_bytes()
    write_sheets([sheet(value=2.0)], None, path)
    assert path.read_bytes() != first


def test_an_edited_export_is_kept_and_nothing_else_is_written(tmp_path):
    (path,) = write_sheets([sheet("b")], "csv", tmp_path)
    path.write_bytes(path.read_bytes().replace(b"1.00", b"1.01"))
    with pytest.raises(InputError, match="edited"):
        write_sheets([sheet("a"), sheet("b")], "csv", tmp_path)
    assert list(tmp_path.iterdir()) == [path]


def test_a_document_saved_again_is_kept(tmp_path):
    (path,) = write_sheets([sheet()], "docx", tmp_path)
    docx.Document(path).save(path)
    with pytest.raises(InputError, match="edited"):
        write_sheets([sheet()], "docx", tmp_path)


def test_names_stay_inside_the_folder_and_distinct(tmp_path):
    files = write_sheets([sheet("../a"), sheet("tables"), sheet("Tables")], "latex", tmp_path)
    assert [f.name for f in files] == ["tables.tex", "_a.tex", "tables_2.tex", "Tables_3.tex"]
    assert sorted(tmp_path.iterdir()) == sorted(files)


@pytest.mark.parametrize(
    ("format", "out", "message"),
    [
        ("csv", "t.csv", "one table, not 2"),
        ("docx", "t.xlsx", "end it in .docx"),
        (None, "folder", "give --format"),
        ("csv", "file/folder", "not a folder"),
    ],
)
def test_an_impossible_place_is_explained(tmp_path, format, out, message):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=message):
        write_sheets([sheet("a"), sheet("b")], format, tmp_path / out)
