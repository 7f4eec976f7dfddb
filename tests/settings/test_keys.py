import pytest


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("fertilty.tfr = 1", "did you mean fertility.tfr?"),
        ("[mariage]\nfactor = 1", "did you mean marriage.factor?"),
        ("Fertility.TFR = 1", "did you mean fertility.tfr?"),
        ("tfr = 1", "fertility.tfr"),
        ("mortality.e0male = 80", "did you mean mortality.e0_male?"),
        ("base-year = 2010", "did you mean base_year?"),
        ('titel = "a"', "did you mean title?"),
        ("[case.a]\nuntil = 2020", "cases"),
        ('where.mortalty.year = "1"', "did you mean where.mortality?"),
        ("[rates]\nuntil = 2030", "write until above the first [heading]"),
        ("[rates]\nfertility.tfr = 1.3", "fertility.tfr above the first [heading]"),
        ("[divorce]\nfertility.tfr = 1.3", "fertility.tfr above the first [heading]"),
        ("[mortality]\nrates.tfr = 'a.csv'", "rates.tfr above the first [heading]"),
        ("fertility = 1.3", "name one of fertility.tfr"),
        ("zzz = 1", "inahsim new"),
    ],
)
def test_a_mistyped_key_gets_advice(refusal, text, advice):
    assert advice in refusal(text)
