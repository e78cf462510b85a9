"""Every model, by name. A run imports only the module of its own model."""

from functools import cache
from importlib import import_module

from graphgen_cli.errors import InputError
from graphgen_cli.models.declaration import Model
from graphgen_cli.names import suggestion

# The modules that declare models, by family and in the order of the reference, each with the names that lead
# straight to it. Other names are looked for in the modules that list none, and then in all.
_MODULES = {
    "Random": {
        "barabasi_albert": "barabasi-albert ba 0",
        "dorogovtsev_mendes": "dorogovtsev-mendes dm 1",
        "erdos_renyi": "erdos-renyi er 2",
        "watts_strogatz": "watts-strogatz ws 3",
        "newman_watts_strogatz": "newman-watts-strogatz nws",
        "expected_degree": "expected-degree",
        "configuration": "configuration",
        "regular": "regular",
        "tournament": "tournament",
        "fitness": "fitness scale-free",
        "kronecker": "kronecker",
        "stochastic_block": "stochastic-block sbm",
        "uniform_tree": "uniform-tree tree",
        "euclidean": "euclidean",
        "average_degree": "average-degree gds",
        "random_bipartite": "random-bipartite",
        "hyperbolic": "hyperbolic",
        "abcd": "abcd",
    },
    "Classic": {"classic": ""},
    "Named": {"named": ""},
}


def families() -> dict[str, tuple[Model, ...]]:
    return {
        family: tuple(model for module in modules for model in _declared_in(module))
        for family, modules in _MODULES.items()
    }


def all_models() -> tuple[Model, ...]:
    return tuple(model for family in families().values() for model in family)


def find_model(name: str) -> Model:
    spelled = name.strip().lower().replace("_", "-")
    hints = {module: names for modules in _MODULES.values() for module, names in modules.items()}
    for module in sorted(hints, key=lambda each: (spelled not in hints[each].split(), bool(hints[each]))):
        for model in _declared_in(module):
            if spelled in (model.name, *model.aliases):
                return model
    known = [known for model in all_models() for known in (model.name, *model.aliases)]
    raise InputError(
        f"there is no model named {name!r}.{suggestion(spelled, known)} `graphgen models` lists them; "
        "for a schema, use --schema."
    )


@cache
def _declared_in(module: str) -> list[Model]:
    """Its `MODELS` if it has such a list, else the models that it defines."""
    members = vars(import_module(f"graphgen_cli.models.{module}"))
    return [member for member in members.get("MODELS", members.values()) if isinstance(member, Model)]
