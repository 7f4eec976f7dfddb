import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inahsim import shell

WORDS = [
    *("地域=全国", "時間軸（年月日現在）=2025年10月", "qx=死亡率(%)", "a b", "全角\u3000空白", ""),
    *(
        "it's",
        'say "a & b"',
        "C:\\My Data\\",
        "%PATH%",
        "$HOME `x` !",
        "a,b",
        "k={2010 = 1}",
        "^|<",
    ),
]


def through_cmd(line):
    """What is left of a line after cmd.exe, which must find nothing in it to act on."""
    assert "%PATH%" not in line
    left, inside, signs = "", False, iter(line)
    for sign in signs:
        inside ^= sign == '"'
        assert inside or sign not in "&|<>()"
        left += next(signs) if sign == "^" and not inside else sign
    return left


def arguments_on_windows(line):
    """By the rules of Microsoft's C runtime, with which Python parts its command line."""
    words, word, inside, i = [], None, False, 0
    while i < len(line):
        slashes = len(line[i:]) - len(line[i:].lstrip("\\"))
        if line[i] == " " and not inside:
            words, word, i = [*words, word], None, i + 1
        elif line[i + slashes : i + slashes + 1] == '"':
            word, i = (word or "") + "\\" * (slashes // 2), i + slashes + 1
            doubled = slashes % 2 == 0 and inside and line[i : i + 1] == '"'
            if slashes % 2 or doubled:
                word, i = word + '"', i + doubled
            else:
                inside = not inside
        else:
            word, i = (word or "") + line[i], i + 1
    return [*words, word]


def test_a_posix_shell_passes_each_word_on_unchanged():
    line = shell.join(["printf", "%s\\n", *WORDS])
    printed = subprocess.run(["sh", "-c", line], capture_output=True, encoding="utf-8", check=True)
    assert printed.stdout.split("\n")[:-1] == WORDS


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.text("a 年\"\\%&^'=(,", max_size=8), max_size=3))
def test_so_does_cmd(words):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shell, "on_windows", lambda: True)
        line = shell.join([*WORDS, *words])
    assert arguments_on_windows(through_cmd(line)) == [*WORDS, *words]


@pytest.mark.parametrize("windows", [False, True])
def test_usual_words_are_written_alike_for_every_shell(monkeypatch, windows):
    monkeypatch.setattr(shell, "on_windows", lambda: windows)
    assert shell.join(["--where", "地域=全国", "my study"]) == '--where 地域=全国 "my study"'
    assert shell.as_meant("'a=b'") == ("a=b" if windows else "'a=b'")
