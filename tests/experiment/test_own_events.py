import pytest

from inahsim.errors import InputError
from tests.experiment.small import UNTIL, small_run, table_bytes, volunteering


def test_events_work_with_workers_and_resuming(tmp_path):
    whole = small_run(tmp_path / "whole", seeds=4, workers=2, events=[volunteering(0.3)])
    for seeds in (1, 4):
        small_run(tmp_path / "parts", seeds=seeds, workers=1, events=[volunteering(0.3)])
    assert table_bytes(tmp_path / "parts") == table_bytes(whole.folder)
    shares = whole["attribute_volunteer"].set_index(["year", "sex", "age", "item"])["mean"]
    assert shares[UNTIL, "all", "all", "yes"] == pytest.approx(30, abs=2)


def test_changed_events_are_refused_by_name(tmp_path, folder):
    small_run(tmp_path / "out", events=[volunteering(0.3)])
    with pytest.raises(InputError, match="the code of the event 'volunteering'"):
        small_run(tmp_path / "out", events=[volunteering(0.4)])
    with pytest.raises(InputError, match=r"'volunteering' \(there, not given now\)"):
        small_run(tmp_path / "out")
    with pytest.raises(InputError, match=r"'volunteering' \(not there, given now\)"):
        small_run(folder, events=[volunteering(0.3)])


@pytest.mark.parametrize("events", [[print], volunteering(0.3), [volunteering(0.3)] * 2])
def test_what_is_no_list_of_events_is_refused_before_any_work(tmp_path, events):
    with pytest.raises(InputError, match="events"):
        small_run(tmp_path / "out", events=events)
    assert not (tmp_path / "out").exists()
