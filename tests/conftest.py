from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The reference data, which may not ship with the project."""
    if not (SHARED / "official").is_dir():
        pytest.skip("needs the reference data in ../shared, which is not part of the project")
    return SHARED
