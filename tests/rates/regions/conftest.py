import functools
import warnings

import pytest

from inahsim.errors import InputWarning
from tests.rates.regions.regional import Study


@pytest.fixture
def study(tmp_path):
    """Sound files must be read without a warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        yield functools.partial(Study, tmp_path)
