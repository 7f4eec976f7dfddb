"""What the product raises and warns of when the cause lies with the input."""


class InputError(ValueError):
    """A mistake in a setting, file or argument. The message names the cause and the remedy."""


class InputWarning(UserWarning):
    """Something that the user should know of, though the work can go on."""
