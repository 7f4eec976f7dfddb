"""The moves between regions."""

import numpy as np
import pandas as pd
import pytest

from inahsim.errors import InputError, InputWarning
from inahsim.rates.regions.margins import usual_rates
from tests.rates.regions.regional import NAMES, counts, pairs, tidy

PEOPLE = counts()
FLOWS = np.array([[0, 3000, 5000], [2000, 0, 9000], [1000, 7000, 0]])


def totals(coming, going, names=NAMES):
    return pd.DataFrame({"region": names, "in_migrants": coming, "out_migrants": going})


def by_cell(flows, names=NAMES):
    """From [sex, band, origin, destination]."""
    coming, going = (flows.sum(axis=axis).transpose(2, 0, 1) for axis in (2, 3))
    return tidy(names, in_migrants=coming, out_migrants=going)


@pytest.mark.parametrize("seed", range(6))
def test_flows_are_recovered_from_their_margins_and_odds_ratios(study, seed):
    rng = np.random.default_rng(seed)
    count = 2 + seed
    names, people = [f"R{n}" for n in range(count)], counts(count, seed)
    pattern = rng.uniform(20, 60, (count, count)) * (1 - np.eye(count))
    push, pull = rng.uniform(0.5, 2, (2, 2, 18, count))
    flows = pattern * push[..., :, None] * pull[..., None, :]
    made = study(
        people=tidy(names, population=people),
        moves=by_cell(flows, names).sample(frac=1, random_state=seed),
        flows=pairs(pattern + 500 * np.eye(count), names),
    )
    moves = made.regions.moves
    assert moves.destinations == pytest.approx(flows / flows.sum(-1, keepdims=True), abs=1e-7)
    assert moves.leaving[:, :, 32] == pytest.approx(flows[:, 6].sum(-1).T / people[:, :, 6])
    assert made.moves == pytest.approx(flows.sum(axis=(0, 1)))
    assert not moves.leaving[..., 120:].any()


def test_rates_are_per_thousand_residents_and_teenagers_leave_after_school(study):
    rates = np.full(PEOPLE.shape, 20.0)
    moves = tidy(NAMES[:2], in_rate=rates[:2], out_rate=rates[:2])
    made = study(people=tidy(NAMES[:2], population=np.full((2, 2, 18), 5000)), moves=moves)
    leaving = made.regions.moves.leaving[0, 0]
    assert leaving[20:100] == pytest.approx(0.02)
    assert leaving[15:20] == pytest.approx([0.005, 0.005, 0.005, 0.03, 0.03] * np.array(4 / 3))
    assert made.moves[0, 1] == pytest.approx(0.02 * 36 * 5000)


def test_totals_are_spread_by_the_national_ages_and_met(study):
    made = study(moves=totals(FLOWS.sum(0), FLOWS.sum(1)))
    assert made.moves.sum(0) == pytest.approx(FLOWS.sum(0))
    assert made.moves.sum(1) == pytest.approx(FLOWS.sum(1))


def test_movers_without_ages_have_those_of_the_nations_movers(study):
    single = np.random.default_rng(0).integers(2000, 4000, (3, 2, 101))
    people = tidy(bands=[*map(str, range(100)), "100+"], population=single)
    made = study(people=people, moves=totals(FLOWS.sum(0), FLOWS.sum(1)))
    movers = made.regions.moves.leaving[1, :, :100] * single[1, :, :100]
    ratios = movers / (single.sum(axis=0)[:, :100] * usual_rates()[:, :100])
    assert ratios == pytest.approx(ratios[0, 0])
    single[0, :, 18:30] = 10
    with pytest.warns(InputWarning, match="more would leave 'North' than live there"):
        study(people=people.assign(population=single.ravel()), flows=pairs(FLOWS))


def test_flows_alone_give_the_totals(study):
    with_total = pairs(FLOWS).to_csv(index=False) + "Total,,27000"
    assert study(flows=with_total).moves == pytest.approx(FLOWS, rel=0.01)
    sexes = [pairs(FLOWS * share).assign(sex=sex) for sex, share in (("男", 0.6), ("女", 0.4))]
    for rows in (sexes, [*sexes, pairs(FLOWS).assign(sex="総数")]):
        assert study(flows=pd.concat(rows)).moves.sum(1) == pytest.approx(FLOWS.sum(1))


def test_wide_bands_keep_their_totals(study):
    cells = np.array([1.0, 6, 2])[:, None, None] * FLOWS / 20
    coming, going = (np.stack([cells.sum(axis).T] * 2, axis=1) for axis in (1, 2))
    rows = tidy(bands=["0-17", "18-64", "65+"], in_migrants=coming, out_migrants=going)
    made = study(moves=rows)
    assert made.moves.sum(0) == pytest.approx(0.9 * FLOWS.sum(0), rel=1e-4)
    assert made.moves.sum(1) == pytest.approx(0.9 * FLOWS.sum(1), rel=1e-4)


def test_arrivals_are_scaled_to_those_who_leave(study):
    with pytest.warns(InputWarning, match="27,000 people leave the regions and 29,700 reach"):
        made = study(moves=totals(1.1 * FLOWS.sum(0), FLOWS.sum(1)))
    assert made.moves.sum(0) == pytest.approx(FLOWS.sum(0))


def test_moves_in_thousands_are_noticed(study):
    with pytest.warns(InputWarning, match="only 8 of the .* people of 'North' leave"):
        study(flows=pairs(FLOWS / 1000))


SOUND = totals(FLOWS.sum(0), FLOWS.sum(1))
REFUSED = [
    ({"moves": totals(2 * FLOWS.sum(0), FLOWS.sum(1))}, "without those to and from abroad"),
    ({"moves": totals([100, 100, 9000], [100, 100, 9000])}, "cannot balance"),
    ({"moves": SOUND.drop(columns="in_migrants")}, "needs both in_migrants and out_migrants"),
    ({"moves": SOUND, "people": tidy(population=PEOPLE / 1000)}, "not in thousands"),
    ({"moves": SOUND[:2]}, "no rows for 'South'"),
    ({"moves": SOUND.assign(sex="male")}, "no female rows for 'North'"),
    ({"moves": SOUND, "flows": pairs(FLOWS * [0, 1, 1])}, "moves to 'North', but regions.flows"),
    ({"moves": SOUND, "flows": pairs(np.roll(np.eye(3), 1, 1))}, "regions.flows has every pair"),
    ({"flows": pairs(FLOWS).replace("South", "Sauth")}, "row 8: 'Sauth' .* did you mean 'South'"),
    ({"flows": pairs(FLOWS[:2, :2], NAMES[:2])}, "flows.csv: has no rows for 'South'"),
    ({"flows": pairs(FLOWS - FLOWS.T)}, "not net moves"),
    ({"flows": pd.concat([pairs(FLOWS), pairs(FLOWS)[1:2]])}, "row 11: .* given in row 3"),
    (
        {
            "flows": pd.concat([pairs(FLOWS).assign(year=year) for year in (2019, 2020)]),
            "set": {"where.flows": {"year": "2019,2020"}},
        },
        "has the years '2020', '2019'; choose one",
    ),
]


@pytest.mark.parametrize(("files", "message"), REFUSED, ids=[each[1] for each in REFUSED])
def test_refusals(study, files, message):
    with pytest.raises(InputError, match=message):
        study(**files)


def test_mobility_can_be_uncertain_where_there_are_moves(study):
    spread = {"distribution": "uniform", "low": 0.5, "high": 1.5}
    made = study(moves=SOUND, set={"uncertainty.regions.mobility": spread})
    assert list(made.settings.uncertainty) == ["regions.mobility"]
    with pytest.warns(InputWarning, match="no moves to act on"):
        study(set={"uncertainty.regions.mobility": spread})
    with pytest.raises(InputError, match=r"set regions\.years_apart outside"):
        study(set={"uncertainty.regions.years_apart": {**spread, "low": 5, "high": 20}})
