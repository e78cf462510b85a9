import pytest

from tests.core import read


@pytest.fixture
def read_text(tmp_path, monkeypatch):
    """The graph of a file with this content."""
    monkeypatch.chdir(tmp_path)

    def graph(content, name="g.txt", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(name, **options)

    return graph


@pytest.fixture(params=["one block", "tiny blocks"])
def _any_block_size(request, monkeypatch):
    """So that lines, quotes and characters fall across the ends of blocks."""
    if request.param == "tiny blocks":
        monkeypatch.setattr("graphgen_cli.readers.streams.BLOCK_BYTES", 13)
