"""An edited book reuses what was derived from the book before it, and must value as if it were read afresh."""

import pickle

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import pricing
from tests.builder import V, book, days_ago

PRICES = st.fixed_dictionaries(
    {
        "id": st.sampled_from(["X", "Y", "NEW", None]),
        "date": st.sampled_from([V, days_ago(1), days_ago(30), days_ago(45), days_ago(-3), None]),
        "price": st.sampled_from([10, 11, "ten"]),
    },
    optional={"price_type": st.sampled_from(["dirty", "nav"]), "market": st.sampled_from(["XBRA", "XFRA"])},
)
EQUITIES = [{"id": "X", "market": "XBRA"}, {"id": "Y", "kind": "fund_unit"}]
POSITIONS = [{"id": "X"}, {"id": "Y"}]


def outcome(one):
    result = pricing.value(one, V)
    return result.position_table.cells("value"), sorted(map(str, result.problem_list))


@given(st.lists(st.lists(PRICES, min_size=1, max_size=3), min_size=2, max_size=4))
def test_appending_prices_gives_what_reading_them_all_gives(batches):
    history = [{"date": days_ago(days), "price": days} for days in range(50, 79)]
    edited = book(Equities=EQUITIES, Positions=POSITIONS, Prices=history)
    outcome(edited)
    for batch in batches:
        edited = edited.with_sheets(edited["Prices"].with_rows(batch))
        afresh = pricing.Book({name: sheet.take(np.arange(len(sheet))) for name, sheet in edited.sheets.items()})
        assert outcome(edited) == outcome(afresh)


def test_a_book_that_was_valued_can_be_sent_to_another_process():
    one = book(Bonds={"maturity": "2030-01-01", "spread_bp": 10}, Prices={"price": 90})
    assert outcome(one) == outcome(pickle.loads(pickle.dumps(one))) == ([900_000], [])
