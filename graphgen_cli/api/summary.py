from dataclasses import dataclass


@dataclass(frozen=True)
class Summary:
    nodes: int
    edges: int
    directed: bool
    seed: int | None
    seconds: float
    destination: str
    left_out: tuple[str, ...] = ()
    """What the graph may have that the destination does not hold."""
    dataset: str | None = None
    action: str = "written"
    """For a database: "loaded", "resumed", "replaced", "reloaded" or "unchanged"."""
    warnings: tuple[str, ...] = ()
    part: str | None = None
