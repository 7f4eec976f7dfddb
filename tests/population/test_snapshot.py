import shutil

import h5py
import numpy as np
import pandas as pd
import pytest

from inahsim import InputError, codes, limits, load_population
from tests.population.stored import FORMAT_1, YEAR, projected


@pytest.fixture
def copied(tmp_path):
    return shutil.copy(FORMAT_1, tmp_path / "人口 1.h5")


def test_a_file_of_format_1_still_reads():
    snapshot = load_population(FORMAT_1)
    snapshot.check()
    people = snapshot.people().set_index("id")
    assert snapshot.year == 2010
    assert people["age"].to_dict() == {2: 88, 3: 60, 4: 57, 5: 25, 6: 30, 7: 4}
    assert people.loc[3, ["spouse", "mother", "father"]].tolist() == [4, 2, 1]
    assert people.loc[2, ["care_level", "arrangement"]].tolist() == [3, "institution"]
    assert people["household"].isna().tolist() == [True] + [False] * 5
    assert people["tenure"].tolist() == ["持家"] * 4 + ["rented"] * 2
    assert people["weight"].sum() == 600
    assert snapshot.people(dead=True)["vital_status"].tolist() == ["dead"] + ["living"] * 6
    households = snapshot.households()
    assert households["type"].tolist() == ["couple_and_children", "single_parent"]
    assert households["head_id"].tolist() == [3, 6]
    assert households["members_under_18"].tolist() == [0, 1]
    assert snapshot.couples()[["husband", "wife", "children"]].to_numpy().tolist() == [[3, 4, 1]]
    assert len(snapshot.couples(former=True)) == 3


def test_frames_agree_with_the_runs_own_counts():
    path, counts = projected()
    snapshot = load_population(path)
    snapshot.check()
    people, households = snapshot.people(), snapshot.households()
    assert snapshot.year == YEAR
    found = np.zeros_like(counts["living"][-1])
    cells = people.sex.cat.codes, people.age, people.arrangement.cat.codes, people.care_level
    np.add.at(found, tuple(np.asarray(each, int) for each in cells), 1)
    assert (found == counts["living"][-1]).all()
    assert people["with_parent"].sum() == counts["with_parent"][-1].sum()
    types = households["type"].value_counts(sort=False)
    assert types.tolist() == counts["household_sizes"][-1].sum(axis=1).tolist()
    assert 2 * len(snapshot.couples()) == counts["people"][-1, ..., codes.MARRIED].sum()


def test_ids_are_unique_across_blocks_and_links_stay_within_one():
    snapshot = load_population(projected()[0])
    blocks = snapshot.blocks()
    assert len(blocks) == 2
    for frame in (snapshot.people(dead=True), snapshot.couples(former=True), snapshot.households()):
        assert frame["id"].is_unique and frame["id"].dtype == np.int64
    assert pd.concat([b.people() for b in blocks], ignore_index=True).equals(snapshot.people())
    for block in blocks:
        people = block.people(dead=True).set_index("id")
        assert people["mother"].dropna().map(people["sex"]).eq("female").all()
        spouses = people["spouse"].dropna()
        assert (spouses.map(spouses) == spouses.index).all()
        sizes = people["household"].value_counts().to_dict()
        assert sizes == block.households().set_index("id")["members"].to_dict()
        couples = block.couples(former=True).set_index("id")
        assert people["parents_couple"].map(couples["wife"]).equals(people["mother"])


def test_what_would_not_fit_is_refused_but_still_goes_to_csv(monkeypatch, tmp_path):
    from inahsim.population import snapshot as module

    snapshot = load_population(projected()[0])
    everyone = len(snapshot.people(dead=True))
    monkeypatch.setattr(limits, "available_memory", lambda: 100_000)
    with pytest.raises(InputError, match=r"a block of projected\.h5 needs"):
        snapshot.people()
    monkeypatch.setattr(module, "_WORKING_BYTES", 1)
    with pytest.raises(InputError, match=r"snapshot.blocks\(\)"):
        snapshot.people()
    snapshot.to_csv(tmp_path / "all.csv")
    assert pd.read_csv(tmp_path / "all.csv")["id"].tolist() == list(range(1, everyone + 1))


def test_csv_replaces_nothing_unasked(copied, tmp_path):
    snapshot, out = load_population(copied), tmp_path / "new" / "people.csv"
    snapshot.to_csv(out)
    assert out.read_bytes().startswith(b"\xef\xbb\xbfid,"), "Excel needs the mark for 持家"
    with pytest.raises(InputError, match="--overwrite"):
        snapshot.to_csv(out, table="households")
    snapshot.to_csv(out, table="households", overwrite=True)
    assert len(pd.read_csv(out)) == 2
    with pytest.raises(InputError, match="also the input"):
        snapshot.to_csv(copied, overwrite=True)


def test_check_names_a_broken_invariant(copied):
    with h5py.File(copied, "r+") as file:
        file["blocks/0/people/age"][5] = 70
    with pytest.raises(InputError, match="a parent is no older than their child"):
        load_population(copied).check()


def test_a_newer_missing_or_replaced_file_is_named(copied, tmp_path):
    snapshot = load_population(copied)
    with h5py.File(copied, "r+") as file:
        file.attrs["format"] = 2
    with pytest.raises(InputError, match="load it again"):
        snapshot.people()
    with pytest.raises(InputError, match="newer version"):
        load_population(copied)
    with pytest.raises(InputError, match="is not a file"):
        load_population(tmp_path / "absent.h5")
    with pytest.raises(InputError, match="is a folder"):
        load_population(tmp_path)


def test_a_damaged_file_gives_the_same_people_or_says_so(tmp_path):
    content, clean = FORMAT_1.read_bytes(), load_population(FORMAT_1).people(dead=True)
    used = np.flatnonzero(np.frombuffer(content, np.uint8))
    variants = [b"", content[: len(content) // 2], b"id,age\n"]
    for place in np.random.default_rng(1).choice(used, 40):
        variants.append(content[:place] + bytes([content[place] ^ 4]) + content[place + 1 :])
    refused = 0
    for number, variant in enumerate(variants):
        (path := tmp_path / f"{number}.h5").write_bytes(variant)
        try:
            assert load_population(path).people(dead=True).equals(clean)
        except InputError as error:
            assert "damaged" in str(error)
            refused += 1
    assert refused > len(variants) / 2
