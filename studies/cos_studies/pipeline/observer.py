"""How a run tells its caller what it is doing."""


class Observer:
    """Silent. Subclasses may be called from any thread."""

    def note(self, text: str) -> None:
        """Something that the user should know now, such as what the run is waiting for."""

    def stage(self, text: str) -> None:
        """What the run has turned to."""

    def progress(self, solved_h: int, planned_h: int) -> None:
        """Hours solved so far, of those sent to the workers so far."""

    def trials(self, done: int) -> None:
        """How many trials a search has finished. It cannot know how many it will need."""
