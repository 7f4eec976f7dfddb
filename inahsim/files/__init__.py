"""Reading users' files as they were downloaded or saved."""

from inahsim.files.ages import age_bounds
from inahsim.files.fields import Field
from inahsim.files.kinds import import_table
from inahsim.files.numbers import parse_number
from inahsim.files.reader import read_table
from inahsim.files.series import require_unique
from inahsim.files.text import decode

__all__ = [
    "Field",
    "age_bounds",
    "decode",
    "import_table",
    "parse_number",
    "read_table",
    "require_unique",
]
