"""The public functions on the package's inner graphs, which most tests build by hand or look inside."""

from functools import wraps

import graphgen_cli as api
from graphgen_cli.api.graph import core_of
from graphgen_cli.graph import Graph


def on_core(function):
    def wrapped(value):
        return api.Graph(value) if isinstance(value, Graph) else value

    @wraps(function)
    def call(*args, **options):
        result = function(*map(wrapped, args), **{name: wrapped(value) for name, value in options.items()})
        return core_of(result) if isinstance(result, api.Graph) else result

    return call


decorate = on_core(api.decorate)
estimate = on_core(api.estimate)
from_schema = on_core(api.from_schema)
generate = on_core(api.generate)
grow = on_core(api.grow)
load = on_core(api.load)
only = on_core(api.only)
read = on_core(api.read)
sample = on_core(api.sample)
stats = on_core(api.stats)
verify = on_core(api.verify)
write = on_core(api.write)
