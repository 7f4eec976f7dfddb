from inahsim.files.workbooks import read_sheets
from tests.files.samples import write_book


def test_a_line_break_in_a_cell_does_not_come_back_as_excels_code_for_it(tmp_path):
    data = write_book(tmp_path, {"a": [["year", "total\r\nfertility"], [2015, 1.45]]}).read_bytes()
    (grid,) = read_sheets(data, "book.xlsx", None)
    assert "fertility" in repr(grid)
    assert "x000D" not in repr(grid)
