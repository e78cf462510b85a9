"""Where a folder of parts lies: on a file system, or behind an fsspec URL."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, Protocol

from graphgen_cli.errors import GraphgenError, InputError, RunError
from graphgen_cli.extras import needing
from graphgen_cli.machine import when_free
from graphgen_cli.writers.atomic import PendingFile
from graphgen_cli.writers.target import without_password


class Store(Protocol):
    def names(self) -> set[str]:
        """Every file, by its path in the folder."""

    def read(self, name: str) -> bytes | None: ...

    def creating(self, name: str) -> AbstractContextManager[IO[bytes]]:
        """The file appears whole at the end of the block, or not at all."""

    def remove(self, name: str) -> None:
        """Another part may have done so already."""


class LocalStore:
    def __init__(self, folder: Path) -> None:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file, and parts need a folder. Choose another name.")
        self._folder = folder

    def names(self) -> set[str]:
        files = (path for path in self._folder.rglob("*") if path.is_symlink() or not path.is_dir())
        return {path.relative_to(self._folder).as_posix() for path in files}

    def read(self, name: str) -> bytes | None:
        try:
            return when_free((self._folder / name).read_bytes)
        except FileNotFoundError:
            return None

    @contextmanager
    def creating(self, name: str) -> Iterator[IO[bytes]]:
        path = self._folder / name
        self._folder.mkdir(exist_ok=True)
        with PendingFile(self._folder) as pending:
            yield pending.file
            path.parent.mkdir(exist_ok=True)
            pending.publish(path)

    def remove(self, name: str) -> None:
        when_free(lambda: (self._folder / name).unlink(missing_ok=True))


def store_at(url: str) -> Store:
    with needing("fsspec", "a URL for -o"):
        import fsspec
        from fsspec.implementations.local import LocalFileSystem
    name = without_password(url)
    # Some file systems connect at once.
    with _reported(name):
        try:
            system, root = fsspec.core.url_to_fs(url)
        except (ImportError, ValueError) as error:
            raise InputError(f"cannot write {name}: {error}.") from None
    if isinstance(system, LocalFileSystem):
        # fsspec would fill the temporary folder first, and the copy from there does not appear whole.
        Path(root).parent.mkdir(parents=True, exist_ok=True)
        return LocalStore(Path(root))
    return _UrlStore(system, root.rstrip("/"), name)


class _UrlStore:
    def __init__(self, system: Any, root: str, name: str) -> None:
        self._system, self._root, self._name = system, root, name

    def names(self) -> set[str]:
        with _reported(self._name):
            self._system.invalidate_cache()
            return {path.removeprefix(self._root).lstrip("/") for path in self._system.find(self._root)}

    def read(self, name: str) -> bytes | None:
        with _reported(self._name), suppress(FileNotFoundError):
            return bytes(self._system.cat_file(f"{self._root}/{name}"))
        return None

    @contextmanager
    def creating(self, name: str) -> Iterator[IO[bytes]]:
        path = f"{self._root}/{name}"
        with _reported(self._name):
            self._system.makedirs(path.rpartition("/")[0], exist_ok=True)
            file = self._system.open(path, "wb", autocommit=False)
            try:
                yield file
                file.close()
                file.commit()
            except BaseException:
                with suppress(Exception):
                    file.discard()
                raise

    def remove(self, name: str) -> None:
        with _reported(self._name), suppress(FileNotFoundError):
            self._system.rm_file(f"{self._root}/{name}")


@contextmanager
def _reported(name: str) -> Iterator[None]:
    """fsspec passes on the exceptions of each store's own library, such as one for missing credentials."""
    try:
        yield
    except (OSError, MemoryError, GraphgenError):
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}".strip(": ").partition("\n")[0]
        raise RunError(f"cannot write {name}: {cause:.200}. Fix that, or write elsewhere.") from error
