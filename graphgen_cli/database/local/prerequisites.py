"""The error for a machine that cannot run the local server."""

from graphgen_cli.errors import RunError


class MissingPrerequisiteError(RunError):
    def __init__(self, problem: str) -> None:
        super().__init__(
            f"{problem}\n"
            "Or start Neo4j with Docker Compose, name a server with --uri, or write a file with -o."
        )
        self.problem = problem
