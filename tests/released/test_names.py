from tests.released.names import TABLE, current

RELEASED = set(TABLE.read_text().splitlines())


def test_no_released_name_is_gone_or_changed():
    assert sorted(RELEASED - current()) == []


def test_every_new_name_is_meant_to_stay():
    assert sorted(current() - RELEASED) == [], "If they are, run `python -m tests.released.names`."
