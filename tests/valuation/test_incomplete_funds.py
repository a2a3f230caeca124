import pricing

CASH = [{"fund": "A", "id": "CASH", "currency": "EUR", "amount": 100}]


def test_a_misspelt_setting_withholds_the_nav():
    book = pricing.Book.from_records(Accounts=CASH, Settings=[{"setting": "valuaton_date", "value": "2026-11-20"}])
    result = pricing.value(book, "2026-11-20")
    assert not result.funds.complete[0]
    assert result.positions.value[0] == 100
    assert result.problems.code.tolist() == ["misspelt_setting"]


def test_a_setting_of_the_users_own_only_warns():
    book = pricing.Book.from_records(Accounts=CASH, Settings=[{"setting": "prepared_by", "value": "back office"}])
    result = pricing.value(book, "2026-11-20")
    assert result.funds.nav[0] == 100
    assert result.problems.severity.tolist() == ["warning"]


def test_an_unknown_security_has_one_error():
    book = pricing.Book.from_records(Positions=[{"fund": "A", "id": "NOWHERE", "quantity": 1}])
    assert pricing.value(book, "2026-11-20").problems.code.tolist() == ["unknown_security"]


def test_a_bond_with_no_value_still_shows_its_schedule():
    bond = {"id": "NEW", "currency": "EUR", "maturity": "2028-03-01", "coupon_pct": 4}
    report = pricing.value(pricing.Book.from_records(Bonds=[bond]), "2026-11-20").explain("NEW")
    assert report.has_errors
    assert report.tables["bond_cash_flows"].cells("payment") == [4, 104]
