"""How a run fails when its input is sound."""


class RunError(Exception):
    """The work could not be finished. The message is written for the user."""
