"""Write neo4j.conf."""

from graphgen_cli.database.local.layout import Layout, write_private
from graphgen_cli.database.local.memory import Memory
from graphgen_cli.database.local.ports import LOOPBACK
from graphgen_cli.database.local.state import State
from graphgen_cli.database.local.versions import defaults_to_cypher_25
from graphgen_cli.errors import InputError

_ADJUSTABLE = {
    # Settings come and go between releases, and with validation on an unknown one stops the server.
    "server.config.strict_validation.enabled": "false",
    "db.tx_log.preallocate": "false",
    "db.tx_log.rotation.retention_policy": "keep_none",
    # Otherwise every stop idles for ten seconds. Later releases use the second name.
    "internal.dbms.bolt.netty_server_shutdown_quiet_period": "0",
    "internal.dbms.bolt.netty_server_shutdown_quiet_period_duration": "0s",
}
_NO_CALLING_OUT = {
    "dbms.usage_report.enabled": "false",
    "dbms.fleet_manager.enabled": "false",
    "server.fleet_discovery.enabled": "false",
    "server.bolt.telemetry.enabled": "false",
    "client.allow_telemetry": "false",
}


def write_settings(layout: Layout, state: State, memory: Memory) -> None:
    managed = {
        **_NO_CALLING_OUT,
        "server.default_listen_address": LOOPBACK,
        "server.default_advertised_address": LOOPBACK,
        "server.directories.data": "data",
        "server.memory.pagecache.size": f"{memory.page_cache_mib}m",
    }
    for connector, port in (("bolt", state.bolt_port), ("http", state.http_port)):
        managed[f"server.{connector}.enabled"] = "true"
        managed[f"server.{connector}.listen_address"] = f"{LOOPBACK}:{port}"
        managed[f"server.{connector}.advertised_address"] = f"{LOOPBACK}:{port}"

    custom = read_custom_settings(layout)
    if clashes := sorted(custom.keys() & managed.keys()):
        raise InputError(
            f"{layout.custom_settings} sets {clashes[0]}, which graphgen manages. Remove the line."
        )
    language = {"db.query.default_language": "CYPHER_25"} if defaults_to_cypher_25(state.version) else {}
    lines = [f"{name}={value}\n" for name, value in (_ADJUSTABLE | language | custom | managed).items()]
    header = f"# Written at every start. Put your own settings in ../{layout.custom_settings.name}.\n"
    write_private(layout.settings, header + "".join(lines))


def read_custom_settings(layout: Layout) -> dict[str, str]:
    if not layout.custom_settings.exists():
        return {}
    settings = {}
    text = layout.custom_settings.read_text(encoding="utf-8-sig", errors="replace")
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        name, separator, value = line.partition("=")
        if not separator:
            raise InputError(
                f"Line {number} of {layout.custom_settings} is not name=value. Fix or remove it."
            )
        settings[name.strip()] = value.strip()
    return settings
