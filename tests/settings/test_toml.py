import random

import pytest

from inahsim.errors import InputError
from inahsim.folders import shipped
from inahsim.limits import MAX_TOML_BYTES
from inahsim.settings import load_run, read_toml

TEXT = '# 表の注\nformat = 1\ntitle = "高位　１２＝表"\n[a]\nb = {2010 = 1.4}\nc = [-1, 2]\n'
TABLE = {"format": 1, "title": "高位　１２＝表", "a": {"b": {"2010": 1.4}, "c": [-1, 2]}}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_every_usual_way_of_saving_reads_alike(tmp_path, encoding, newline):
    (tmp_path / "a.toml").write_text(TEXT, encoding=encoding, newline=newline)
    assert read_toml(tmp_path / "a.toml") == TABLE


def test_full_width_typing_is_read_and_quoted_text_is_left_alone(write):
    text = 'format　＝　１　＃注\ntitle　=　"高位　１２＝表"\n　\n［ａ］\n'
    text += "　b = ｛２０10＝1.４｝\nc\u00a0= [−１，　２]"
    assert read_toml(write(text)) == TABLE


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("title = “a”", "is not a quote"),
        ("title = a", '"quotes"'),
        ('title = "a', "not closed"),
        ("persons = 440,000", "no commas"),
        ("fertility.tfr = 1,4", "decimal point"),
        ("persons = 10²", "not valid TOML"),
        ("marriage.factor = {2010 = 1\n2020 = 2}", "one line"),
        ("persons\u200e = 1", "left-to-right mark"),
        ("where.ages.地域 = 1", "not in ASCII"),
        ("until = 2030", "set twice"),
    ],
)
def test_a_syntax_error_names_the_line_and_the_cause(refusal, line, cause):
    message = refusal(f"until = 2020\n{line}\n")
    assert message.startswith("study.toml, line 2")
    assert cause in message


def test_formats(refusal):
    assert "upgrade inahsim" in refusal("format = 2\nfuture = 1")
    assert "format must be 1" in refusal("format = true")


def test_files_that_are_no_toml(tmp_path):
    path = tmp_path / "a.toml"
    for data in (b"PK\x03\x04\x00\x81\xff", b"#" * (MAX_TOML_BYTES + 1), b"a=" + b"[" * 5000):
        path.write_bytes(data)
        with pytest.raises(InputError, match=r"a\.toml"):
            read_toml(path)
    with pytest.raises(InputError, match="cannot read"):
        read_toml(tmp_path)


def test_a_damaged_run_file_loads_or_is_refused_in_one_line(write):
    text = (shipped("runs") / "fukawa-2012.toml").read_text(encoding="utf-8")
    lines = [line.partition("#")[0] for line in text.splitlines() if line[:1] not in "#"]
    draw = random.Random(1)
    refused = 0
    for _ in range(200):
        characters = list("\n".join(lines))
        characters[draw.randrange(len(characters))] = draw.choice("[]{}.=\"'\\\n,#-0e　１高\0")
        try:
            load_run(write("".join(characters)))
        except InputError as error:
            assert len(str(error).splitlines()) == 1
            refused += 1
    assert 50 < refused < 200
