from tests.core import generate
from tests.graphs import listed

# One use of every generator, with each of its arguments.
EXAMPLES = [
    "fixed(-3)",
    'fixed("a, b")',
    "uniform(40, 80)",
    "uniform(-1, 1, digits=5)",
    "integer(-5, 1e6)",
    "normal(10, 2)",
    "lognormal(3, 0.8, digits=2)",
    "exponential(5)",
    "poisson(40)",
    "power_law(2.5, 3, 1k)",
    'sequence(10, 5, "P-", 3)',
    "boolean(0.2)",
    "choice(a, b, 007)",
    "choice(1=0.2, 2.5=0.8)",
    "date(1900-01-01, 2024-12-31)",
    "datetime(2020-01-01, 2020-06-30T12:00:00+02:00)",
    "point(5, 47, 15, 55, digits=4)",
    "floats(3, 0, 1)",
    "integers(20, 0, 9)",
    "uuid",
    "name",
    "first_name",
    "last_name",
    "email",
    "company",
    "city",
    "country",
    "phone",
    "words(7)",
]


def drawn(generator, count=20_000, seed=1):
    graph = generate("er", n=count, m=0, seed=seed, node_properties={"x": generator})
    return listed(graph.node_tables[0], "x")
