"""Each generator against SciPy's distribution, or against its definition."""

import math
import re
import uuid
from datetime import date, datetime
from itertools import product

import numpy as np
import pytest
from scipy import stats

from graphgen_cli.errors import InputError
from graphgen_cli.properties.generators import NAMES
from graphgen_cli.properties.texts import word_list
from tests.properties.drawing import EXAMPLES, drawn
from tests.statistics import fit, fit_quantiles, uniform

LEAST_P = 1e-4


def test_the_examples_cover_every_generator():
    assert {example.partition("(")[0] for example in EXAMPLES} == set(NAMES) - {"after"}


@pytest.mark.parametrize("unique", ["", ", unique=true"])
@pytest.mark.parametrize(
    ("generator", "law"),
    [
        ("uniform(40, 80", stats.uniform(40, 40)),
        ("uniform(min=-1e-9, max=1e-9", stats.uniform(-1e-9, 2e-9)),
        ("normal(-3, 2", stats.norm(-3, 2)),
        ("lognormal(3, 0.8", stats.lognorm(0.8, scale=math.exp(3))),
        ("exponential(5", stats.expon(scale=5)),
        ("integer(-1e15, 1e15", stats.uniform(-1e15, 2e15)),
    ],
)
def test_continuous_laws(generator, law, unique):
    assert stats.kstest(drawn(f"{generator}{unique})"), law.cdf).pvalue > LEAST_P


@pytest.mark.parametrize("mean", [0.3, 4, 75.5, 1e9])
def test_poisson(mean):
    assert fit_quantiles(np.array(drawn(f"poisson({mean})")), stats.poisson(mean)) > LEAST_P


@pytest.mark.parametrize("exponent", [0, 1, 2.5])
def test_power_law(exponent):
    edges = np.arange(2, 32)
    areas = np.abs(np.diff(np.log(edges) if exponent == 1 else edges ** (1.0 - exponent)))
    chances = dict(zip(range(2, 31), areas / areas.sum(), strict=True))
    assert fit(drawn(f"power_law({exponent}, min=2, max=30)"), chances) > LEAST_P


@pytest.mark.parametrize(
    ("generator", "chances"),
    [
        ("integer(-1, 2)", uniform([-1, 0, 1, 2])),
        ("uniform(0.1, 0.3, digits=1)", uniform([0.1, 0.2, 0.3])),
        ("boolean(0.9)", {True: 0.9, False: 0.1}),
        ("boolean(0)", {False: 1}),
        ("poisson(0)", {0: 1}),
        ("choice(a, b, a)", {"a": 2 / 3, "b": 1 / 3}),
        ("choice(free=8, never=0, pro=1.5, max=0.5)", {"free": 0.8, "pro": 0.15, "max": 0.05}),
        ('choice("missing"=1, found=1, missing=0.5)', {"missing": 0.25, "found": 0.25, None: 0.5}),
        (f"choice({', '.join(f'{k}={k}' for k in range(1, 30))})", {k: k / 435 for k in range(1, 30)}),
        ("date(2024-02-28, 2024-03-01)", uniform([date(2024, 2, 28), date(2024, 2, 29), date(2024, 3, 1)])),
        (
            "datetime(2024-01-02T00:59:58+01:00, 2024-01-01)",
            uniform([datetime(2024, 1, 1, 23, 59, 58), datetime(2024, 1, 1, 23, 59, 59)]),
        ),
        ("first_name", uniform(word_list("first_names").tolist())),
    ],
)
def test_discrete_laws(generator, chances):
    values = drawn(generator)
    assert set(values) == set(chances)
    assert len(chances) == 1 or fit(values, chances) > LEAST_P


@pytest.mark.parametrize("form", ["integer({})", "integer({}, unique=true)", "integers(1, {}, unique=true)"])
def test_the_widest_ranges_of_integers_are_even(form):
    for low, high in [(-(2**63), 2**63 - 1), (-(2**63), 2**62), (0, 2**63 - 1)]:
        values = np.array(drawn(form.format(f"{low}, {high}")), float).ravel()
        assert stats.kstest(values, stats.uniform(float(low), float(high - low)).cdf).pvalue > LEAST_P


def test_items_of_lists_are_independent():
    assert fit(map(tuple, drawn("integers(3, 0, 1)")), uniform(product([0, 1], repeat=3))) > LEAST_P
    vectors = np.array(drawn("floats(4)"))
    assert stats.kstest(vectors.ravel(), stats.uniform(-1, 2).cdf).pvalue > LEAST_P
    assert len(np.unique(vectors)) == vectors.size


def test_points_fill_their_box():
    longitudes, latitudes = np.array(drawn("point(5, 47, 15, 55)")).T
    assert stats.kstest(longitudes, stats.uniform(5, 10).cdf).pvalue > LEAST_P
    assert stats.kstest(latitudes, stats.uniform(47, 8).cdf).pvalue > LEAST_P
    assert stats.pearsonr(longitudes, latitudes).pvalue > LEAST_P


def test_digits_round_as_python_does():
    assert drawn("normal(0, 50, digits=2)") == [round(value, 2) for value in drawn("normal(0, 50)")]
    assert "-0.0" not in map(repr, drawn("normal(0, 0.1, digits=0)"))


@pytest.mark.parametrize(
    ("generator", "values"),
    [
        ("sequence", [1, 2, 3]),
        ("sequence(1, -2)", [1, -1, -3]),
        ('sequence(prefix="P-")', ["P-1", "P-2", "P-3"]),
        ("sequence(9, 500, width=3)", ["009", "509", "1009"]),
        ("fixed(1)", [1] * 3),
        ("fixed(1.0)", [1.0] * 3),
        ("fixed(true)", [True] * 3),
        ("choice(False, FALSE)", [False] * 3),
        ('choice("[a", "[a")', ["[a"] * 3),
        ("choice(9:30, 9:30)", ["9:30"] * 3),
        ("fixed(2024-01-31)", [date(2024, 1, 31)] * 3),
        ("fixed(007)", ["007"] * 3),
        ("fixed(NO)", ["NO"] * 3),
        ("fixed('1')", ["1"] * 3),
        ('fixed("")', [""] * 3),
        ("fixed( O'Brien & Sons )", ["O'Brien & Sons"] * 3),
        (r'fixed("a\n\"\\\ud83d\ude42")', ['a\n"\\🙂'] * 3),
        ("uniform(2, 2)", [2.0] * 3),
        ("uuid(missing=1)", [None] * 3),
    ],
)
def test_exact_values(generator, values):
    assert repr(drawn(generator, 3)) == repr(values)


@pytest.mark.parametrize(
    ("generator", "pattern"),
    [
        ("name", r"[A-Z][a-zA-Z]+ [A-Z][a-z]+"),
        ("email", r"[a-z]+\.[a-z]+@example\.(com|net|org)"),
        ("phone", r"\([2-9]\d\d\) 555-01\d\d"),
        ("company", r"[A-Z][a-z]+ [A-Za-z ]+"),
        ("city", r"[A-Z][a-z]+"),
        ("words(4)", r"\w+( \w+){3}"),
    ],
)
def test_text_has_its_form(generator, pattern):
    values = drawn(generator, 2000)
    assert all(re.fullmatch(pattern, value) for value in values)
    assert len(set(values)) > 1500


def test_uuids_are_of_version_4():
    parsed = [uuid.UUID(value) for value in drawn("uuid", 2000)]
    assert {(value.version, value.variant) for value in parsed} == {(4, uuid.RFC_4122)}
    assert [str(value) for value in parsed] == drawn("uuid", 2000)


@pytest.mark.parametrize(
    ("generator", "count"),
    [
        ("integer(1, 70000", 70_000),
        ("uniform(0, 1, digits=3", 1001),
        ("uniform(1, 1.000000000000001", 5),
        ("date(2024-01-01, 2024-12-31", 366),
        ("choice(a, b, c, a", 3),
        ("boolean(0.5", 2),
        ("integers(4, 0, 9", 10_000),
        ("point(0, 0, 1, 1, digits=1", 121),
        ("words(1", len(word_list("words"))),
        ("last_name(missing=0", 1000),
    ],
)
def test_unique_uses_up_every_value_and_refuses_one_row_more(generator, count):
    assert len(set(map(repr, drawn(f"{generator}, unique=true)", count)))) == count
    with pytest.raises(InputError, match=f"has {count:,} different values, too few for {count + 1:,} rows"):
        drawn(f"{generator}, unique=true)", count + 1)


@pytest.mark.parametrize(
    ("generator", "count"),
    [
        ("name", 700_000),
        ("company", 6001),
        ("city", 100_000),
        ("phone", 80_001),
        ("email", 200_000),
        ("uuid", 70_000),
    ],
)
def test_unique_text_grows_as_it_needs(generator, count):
    assert len(set(drawn(f"{generator}(unique=true)", count))) == count


def test_no_name_can_be_mistaken_for_several_parts():
    """So different parts always give different text, also at sizes that no test reaches."""
    for kind in ("first_names", "last_names"):
        names = word_list(kind).tolist()
        assert all(name.isascii() and name.isalpha() for name in names)
        assert len({name.lower() for name in names}) == len(names)


@pytest.mark.parametrize(
    ("generator", "fragment"),
    [
        ("", "not a generator"),
        ("5", r"fixed\("),
        ("__import__('os').system('true')", "follows the closing bracket"),
        ("intger(1, 2)", "Did you mean integer"),
        ("integer(1)", "needs hi"),
        ("integer(1, 2, 3)", "too many"),
        ("integer(2, 1)", "lower end first"),
        ("integer(1, 2.5)", "64-bit integer, got '2.5'"),
        ("integer(1, lo=2)", "lo twice"),
        ("integer(lo=1, 2)", "has no name"),
        ("integer(1, 2", "no closing bracket"),
        ("integer(1,, 2)", "out of place"),
        ("uniform(0, nan)", "max to be a number"),
        ("uniform(0.11, 0.19, digits=1)", "1 decimals"),
        ("normal(0, 0)", "sd to be a number"),
        ("normal(1e30, 1, unique=true)", "too few"),
        ("name(mising=0.1)", "Did you mean missing"),
        ("name(missing=2)", "from 0 to 1"),
        ("name(unique=yes)", "true or false"),
        ("poisson(3, unique=true)", "cannot be unique"),
        ("choice(a=1, b=2, c=3, unique=true)", "cannot be unique"),
        ("int(1, 2)", "Did you mean integer"),
        ("integer(min=1, max=2)", "Did you mean lo"),
        ("choice()", "needs values"),
        ("choice([a, b])", "no further brackets"),
        ("choice(a:3, b:0.5)", "equals sign"),
        ("choice(towns.txt)", r"choice\(@towns.txt\)"),
        ("choice(\u201ca\u201d, b)", "curly quote"),
        ("choice(a=1, b=2, mising=0.1)", "Write missing="),
        ("choice(@a\0)", "cannot read"),
        ("choice(@'a\nb')", r"a\\nb: No such file"),
        ("choice(a, b=1)", "all have a weight"),
        ("choice(a=0, b=0)", "above 0"),
        ("choice(a=-1, b=2)", "weight"),
        ("choice(found=0.8, missing=0.2)", "quote it"),
        ("choice(0.5, 9007199254740993)", "would change as a float"),
        ("fixed(9223372036854775808)", "does not fit"),
        ("fixed(1e999)", "would change"),
        ('fixed("a)', "never closed"),
        (r'fixed("\d")', "not an escape"),
        (r'fixed("\ud800")', "not valid Unicode"),
        ("date(2023-02-29)", "2024-12-31"),
        ("date(01/02/2024)", "2024-12-31"),
        ("point(0, 0, 10, 91)", "from -90 to 90"),
        ("floats(0)", "from 1 to 65,536"),
        ("power_law(1)", "needs max"),
        ("sequence(9223372036854775806)", "too few for 3 rows"),
        ("sequence(step=0)", "other than 0"),
        pytest.param("choice(" + "a," * 60_000 + ")", "100,000 characters", id="long"),
        pytest.param("choice(" + "a," * 40_000 + ")", "100,000 characters", id="long in a recipe"),
    ],
)
def test_a_bad_generator_is_refused_with_its_cause(generator, fragment):
    with pytest.raises(InputError, match=f"--node-property x: .*{fragment}"):
        drawn(generator, 3)
