import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from graphgen_cli.columns import ColumnType, Picks, Texts, as_texts, column_of, concatenate

INTEGERS = st.integers(-(2**63), 2**63 - 1)
VALUES = {
    ColumnType.INTEGER: INTEGERS,
    ColumnType.TEXT: st.text(max_size=5),
    ColumnType.DATE: st.dates(),
    ColumnType.DATETIME: st.datetimes(),
    ColumnType.POINT: st.lists(st.floats(-90, 90), min_size=2, max_size=2),
    ColumnType.INTEGER_LIST: st.lists(INTEGERS, max_size=3),
    ColumnType.TEXT_LIST: st.lists(st.text(max_size=3), max_size=3),
}


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.sampled_from(list(VALUES)), st.data())
def test_a_column_behaves_like_its_list(kind, data):
    first, second = (data.draw(st.lists(st.none() | VALUES[kind], max_size=6)) for _ in range(2))
    values, column = first + second, concatenate([column_of(first, kind), column_of(second, kind)])
    assert (len(column), column.tolist()) == (len(values), values)
    part = slice(data.draw(st.integers(0, 13)), data.draw(st.integers(0, 13)))
    assert column[part].tolist() == values[part]
    rows = data.draw(st.lists(st.integers(0, len(values) - 1), max_size=8)) if values else []
    assert column[np.array(rows, np.int64)].tolist() == [values[row] for row in rows]


def test_picks_join_with_each_other_and_with_plain_text():
    picks = Picks(Texts.of(["", "é", "abc"]), np.array([2, 0, 1, 2]))
    assert as_texts(picks).tolist() == picks.tolist() == ["abc", "", "é", "abc"]
    assert concatenate([picks[:1], picks[2:]]).tolist() == ["abc", "é", "abc"]
    assert concatenate([picks[:1], Texts.of(["x"])]).tolist() == ["abc", "x"]


def test_lists_of_two_widths_join():
    assert concatenate([np.ones((1, 2)), np.zeros((1, 1))]).tolist() == [[1, 1], [0]]


def test_text_survives_its_matrix():
    texts = ["", "a" * 300, "é🙂", "\0"]
    assert Texts.from_cells(Texts.of(texts).cells).tolist() == texts
