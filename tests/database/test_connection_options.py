"""From options, env files and the environment to a Connection. Nothing here contacts a server."""

import subprocess
import sys

import pytest

from graphgen_cli.database.connection import Connection, resolve_connection, uri_in_environment
from graphgen_cli.errors import InputError

URI = "bolt://db.invalid:1234"
AURA_FILE = """\
# Wait 60 seconds before connecting using these details, or login to validate the instance is available
NEO4J_URI=neo4j+s://1a2b.db.invalid
NEO4J_USERNAME=1a2b
NEO4J_PASSWORD=sé-cret_1
NEO4J_DATABASE=graph
AURA_INSTANCENAME=Free instance
"""


@pytest.fixture
def env_file(tmp_path):
    return tmp_path / "neo4j.env"


@pytest.mark.parametrize(
    ("given", "resolved"),
    [
        *(
            (f"{name}{tls}://h:1", f"{name}{tls}://h:1")
            for name in ("bolt", "neo4j")
            for tls in ("", "+s", "+ssc")
        ),
        (" BOLT://Host/ ", "bolt://host:7687"),
        ("bolt://[::1]:9", "bolt://[::1]:9"),
        ("neo4j://h:1?policy=eu", "neo4j://h:1?policy=eu"),
    ],
)
def test_bolt_addresses(given, resolved):
    assert resolve_connection(given) == Connection(resolved, "neo4j", None, None)


@pytest.mark.parametrize(
    ("uri", "rule"),
    [
        ("", "must start with"),
        ("host:7687", "must start with"),
        ("bolt+routing://host", "must start with"),
        ("bolt://", "no valid host"),
        ("bolt://[::1", "no valid host"),
        ("bolt://a..b", "no valid host"),
        ("bolt://a b", "no valid host"),
        ("bolt://host:0", "1 to 65535"),
        ("bolt://host:65536", "1 to 65535"),
        ("http://host:port", "1 to 65535"),
        ("bolt://host/movies", "--database"),
        ("bolt://host?password=hunter2", "parameters"),
        ("neo4j://host?hunter2", "NAME=VALUE"),
        ("bolt://neo4j:hunter2@host", "must not hold a user or password"),
        ("http://neo4j:hunter2/#@host", "must not hold a user or password"),
        ("neo4j:hunter2@host", "must not hold a user or password"),
    ],
)
def test_bad_addresses_are_refused_without_echoing_secrets(uri, rule):
    with pytest.raises(InputError, match=rule) as refusal:
        resolve_connection(uri)
    assert "hunter2" not in str(refusal.value)


def test_load_takes_the_address_from_the_environment(monkeypatch):
    monkeypatch.setenv("NEO4J_URI", "")
    with pytest.raises(InputError, match="NEO4J_URI is not set"):
        uri_in_environment(None)
    monkeypatch.setenv("NEO4J_URI", URI)
    assert uri_in_environment(None) == URI


def test_options_beat_the_env_file_which_beats_the_environment_which_beats_the_prompt(monkeypatch, env_file):
    def resolve(**options):
        return resolve_connection(URI, ask_password=lambda: "typed", **options)

    assert resolve() == Connection(URI, "neo4j", "typed", None)

    for name in ("URI", "USERNAME", "PASSWORD", "DATABASE"):
        monkeypatch.setenv(f"NEO4J_{name}", "shell")
    assert resolve() == Connection(URI, "shell", "shell", "shell")

    env_file.write_text("NEO4J_USER=file\nNEO4J_PASSWORD=file\nNEO4J_DATABASE=\n")
    assert resolve(env_file=env_file) == Connection(URI, "file", "file", "shell")
    assert resolve(env_file=env_file, user="u", password="p", database="d") == Connection(URI, "u", "p", "d")


def test_an_empty_answer_at_the_prompt_means_no_password():
    assert resolve_connection(URI, ask_password=lambda: "").password is None


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("first_line", [0, 1])
def test_aura_file_as_editors_save_it(env_file, encoding, newline, first_line):
    env_file.write_bytes(newline.join(AURA_FILE.split("\n")[first_line:]).encode(encoding))
    expected = Connection("neo4j+s://1a2b.db.invalid:7687", "1a2b", "sé-cret_1", "graph")
    assert resolve_connection(uri_in_environment(env_file), env_file=env_file) == expected


@pytest.mark.parametrize(
    ("line", "password"),
    [
        ("export NEO4J_PASSWORD=plain", "plain"),
        ("NEO4J_PASSWORD = 'two words' # note", "two words"),
        ('NEO4J_PASSWORD="a${PATH}b"', "a${PATH}b"),
        ("NEO4J_PASSWORD=$HOME#1=\\n", "$HOME#1=\\n"),
        ("some other text\nNEO4J_PASSWORD=kept", "kept"),
    ],
)
def test_passwords_are_read_literally(env_file, line, password):
    env_file.write_text(line)
    assert resolve_connection(URI, env_file=env_file).password == password


@pytest.mark.parametrize(
    ("content", "rule"),
    [
        (None, "Cannot read"),
        ("OTHER=hunter2\n", "sets no NEO4J_ variable"),
        ('NEO4J_USER=a\n\nNEO4J_PASSWORD="hunter2\n', "Line 3 "),
        pytest.param("#" * 2**21, "over 1 MiB", id="huge"),
    ],
)
def test_bad_env_files_are_refused(env_file, content, rule):
    if content is not None:
        env_file.write_text(content)
    with pytest.raises(InputError, match=rule) as refusal:
        resolve_connection(URI, env_file=env_file)
    assert "hunter2" not in str(refusal.value)


def test_the_password_stays_out_of_repr():
    assert "hunter2" not in repr(Connection(URI, "neo4j", "hunter2"))


def test_importing_loads_no_heavy_library():
    script = "import sys, graphgen_cli.database.connection, graphgen_cli.cli.db; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"neo4j", "psutil", "filelock", "platformdirs", "dotenv", "ssl"} & set(loaded.split())
