"""How long-running work reports on itself."""


class Progress:
    """Ignores every report. A subclass overrides those that it wants."""

    def begin(self, what: str, total: int, done: int = 0) -> None:
        """A stage starts that will handle about `total` of `what`, such as "edges"."""

    def advance(self, amount: int) -> None:
        """That many more are done. May be called from any thread."""

    def note(self, message: str) -> None:
        """Something that the user should know about."""

    def warn(self, message: str) -> None:
        """Something that the user should know about even in a quiet run."""


class _Logged(Progress):
    def note(self, message: str) -> None:
        import logging  # Not at every start.

        logging.getLogger("graphgen").info(message)

    def warn(self, message: str) -> None:
        import logging

        logging.getLogger("graphgen").warning(message)

    def __repr__(self) -> str:
        return "LOGGED"


SILENT, LOGGED = Progress(), _Logged()
