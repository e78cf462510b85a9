import pytest

from tests.core import from_schema


@pytest.fixture
def schema(tmp_path, monkeypatch):
    """The graph of a schema's text, saved as s.yaml."""
    monkeypatch.chdir(tmp_path)

    def graph(text, seed=1, **options):
        (tmp_path / "s.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
        return from_schema("s.yaml", seed=seed, **options)

    return graph
