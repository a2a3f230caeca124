import pytest

from pricing import AliquotError
from pricing.reports.report import Chart
from tests.builder import V, aged, rate, valued

BOND = {"maturity": "2028-11-20", "coupon_pct": 4, "issuer": "I"}
SWAP = {"start": "2026-09-15", "end": "2028-09-15", "receive_rate_pct": 3, "pay_index": "E12M"} | {
    f"{leg}_{name}": cell for leg in ("receive", "pay") for name, cell in (("currency", "EUR"), ("notional", 1e6))
}


def lacking(report, *phrases):
    return [phrase for phrase in phrases if phrase not in str(report)]


def charts(report):
    return {block.title: {one.name: one for one in block.series} for block in report.blocks if isinstance(block, Chart)}


def test_a_bond_tells_the_rules_that_it_passed_its_comparables_and_its_flows():
    bonds = [BOND, BOND | {"id": "S", "maturity": "2027-11-20"}, BOND | {"id": "L", "maturity": "2030-11-20"}]
    prices = [{"price": 99, "date": aged(1)}, {"id": "S", "price": 100}, {"id": "L", "price": 100}]
    report = valued(Bonds=bonds, Prices=prices).explain("X")
    assert lacking(report, "✗ Art. 4(1)", "2026-11-19", "✓ Annex 3(2)", "✗ Annex 16(1)", "✓ Annex 16(2)") == []
    comparables = report.tables["comparables"]
    assert (comparables.cells("id"), comparables.cells("spread_bp")) == (["S", "L"], pytest.approx([100, 100]))
    flows = charts(report)["Cash flows"]
    assert flows["Payment"].y.tolist() == pytest.approx([4, 104])
    assert flows["Present value"].y.tolist() == pytest.approx([4 / 1.04, 104 / 1.04**2])


def test_the_price_and_the_rate_come_with_their_dates_and_rows():
    quote = rate("EUR", "USD", 1.25, date=aged(2), source="ECB")
    report = valued(Equities={"currency": "USD"}, Prices={"price": 10, "date": aged(1)}, FxRates=quote).explain("X")
    phrases = ["10 dated 2026-11-19 (Prices, row 2)", "1 EUR = 1.25 USD dated 2026-11-18 (ECB; FxRates, row 2)"]
    assert lacking(report, *phrases, "8,000.00 EUR") == []


def test_the_decay_chart_runs_from_the_grace_to_the_floor_through_today():
    report = valued(Equities={"rating": "AAA"}, Prices={"price": 100, "date": aged(30)}).explain("X")
    chart = charts(report)["Decay of the price"]
    grace, path, today = (chart[name] for name in ("Ten days of grace", "Path to the floor", "Value today"))
    assert (grace.x[-1].item(), set(grace.y)) == (aged(20), {100})
    assert (path.x[20].item(), path.y[20], path.y[100], path.y[-1]) == (V, 97, 85, 85)
    assert (today.x.tolist(), today.y.tolist()) == ([V], [97])


def test_a_long_swap_shows_both_sides_both_models_and_where_each_rate_came_from():
    report = valued(Swaps=SWAP, Fixings={"index": "E12M", "date": "2026-09-11", "rate_pct": 2}).explain("X")
    phrases = ["P_poh", "P_zav", "By the market model", "E12M fixed on 2026-09-11", "forward rate, curve EUR", "con(v)"]
    assert lacking(report, *phrases) == []
    assert list(charts(report)["Interest of the legs"]) == ["Receiving leg", "Paying leg"]


def test_an_option_decays_from_its_value_to_its_payoff():
    option = {
        "underlying": "U",
        "type": "put",
        "quantity": 1,
        "strike": 52,
        "expiry": "2027-05-20",
        "volatility_pct": 30,
    }
    result = valued(Options=option, Equities={"id": "U"}, Prices={"id": "U", "price": 50})
    [decay] = charts(result.explain("X"))["Value decaying to expiry"].values()
    assert (round(decay.y[0], 2), decay.y[-1], str(decay.x[-1])) == (result.positions["value"][0], 2, "2027-05-20")


def test_an_override_gives_its_reason_and_who_agreed():
    report = valued(Equities={}, Overrides={"price": 5, "reason": "Trading halted", "agreed_by": "Depository"}).explain(
        "X"
    )
    assert lacking(report, "✓ Art. 10(2)", "Reason: Trading halted.", "Agreed by Depository.") == []


def test_a_gap_is_explained_without_a_figure():
    report = valued(Swaps=SWAP).explain("X")
    assert report.figures["value"] is None
    assert lacking(report, "no fixing of E12M for 2026-09-11") == []


def test_a_security_that_no_fund_holds_is_explained_too():
    result = valued(Bonds=BOND | {"id": "B", "spread_bp": 100})
    assert lacking(result.explain("B"), "in no fund's portfolio", "per 100: 100 EUR") == []
    with pytest.raises(AliquotError, match="no instrument C"):
        result.explain("C")


def test_the_lots_of_one_fund():
    lots = [{"quantity": 1}, {"fund": "G", "quantity": 2}, {"fund": "G", "quantity": 3}]
    result = valued(Funds=[{}, {"fund": "G"}], Equities={}, Prices={"price": 10}, Positions=lots)
    assert result.explain("X", "G").tables["lots"].cells("value") == [20, 30]
