"""The sample book is every user's first sight of the product: it must value cleanly and show every rule."""

import datetime as dt
import json

import pytest

import pricing
import resources
from pricing.book.sheets import SECURITIES, SHEETS
from pricing.book.validation import validate
from pricing.cli import main

DATE = dt.date(2026, 11, 20)
RULES = [
    *("Art. 2", "Art. 4(1)", "Art. 4(3)(b)", "Art. 4(4)(a)", "Art. 4(4)(b)", "Art. 4(4)(c)", "Art. 4(6)", "Art. 6(1)"),
    *("Art. 7(1)", "Art. 7(2)", "Art. 7(3)", "Art. 7(4)", "Art. 8", "Art. 9(1)", "Art. 9(5)", "Art. 10(1)"),
    *("Art. 10(2)", "Art. 11", "Art. 12(1)", "Art. 12(2)", "Art. 12(3)", "Art. 12(4)", "Art. 14(1)", "Art. 14(2)"),
    *("Art. 14(3)", "Annex 2", "Annex 3(1)", "Annex 3(2)", "Annex 4(1)", "Annex 4(2)", "Annex 6", "Annex 7"),
    *("Annex 8", "Annex 10", "Annex 11", "Annex 12", "Annex 13", "Annex 14"),
]


@pytest.fixture(scope="module")
def book():
    return pricing.read_book(resources.path("sample"))


@pytest.fixture(scope="module")
def result(book):
    return pricing.value(book)


def test_every_sheet_is_filled_and_valid(book):
    assert [name for name in SHEETS if not len(book[name])] == []
    assert validate(book).problems() == []


def test_the_funds_are_marked_as_illustrative_and_have_believable_unit_values(result):
    assert result.date == DATE
    assert list(result.funds["fund"]) == ["BOND", "MIXED", "INDEX"]
    assert all("illustrative" in name for name in result.funds["name"])
    assert result.funds["unit_value"].between(0.04, 0.09).all()


def test_its_only_problems_are_two_instructive_warnings(result):
    assert sorted((problem.severity, problem.id) for problem in result.problem_list) == [
        ("warning", "FWD-SK2036"),
        ("warning", "PENALTY-1026"),
    ]


@pytest.mark.parametrize("day", range(16, 21))
def test_it_values_on_every_day_of_its_week(book, day):
    result = pricing.value(book, DATE.replace(day=day))
    assert [problem.message for problem in result.problem_list if problem.severity == "error"] == []
    assert result.funds["complete"].all()


def test_it_shows_every_rule(result):
    assert set(result.positions["rule"]) == set(RULES)


@pytest.mark.parametrize(
    ("name", "step"),
    [
        ("Pohronská banka 5.25% subordinated 2034", "Annex 16(1)"),
        ("Slovakia 3.125% 2031", "Annex 16(2)"),
        ("Pohronský lízing 3.625% 2029", "Annex 16(4)"),
        ("Ondava Logistické parky 5.50% 2029", "Annex 16(5)"),
    ],
)
def test_it_shows_every_step_of_annex_16(result, name, step):
    (position,) = (row for row in result.position_table.records() if row["name"] == name)
    assert f"✓ {step}" in str(result.explain(position["id"]))


def test_it_has_shares_in_every_stage_of_decay(result):
    assert set(result.decay_table["state"]) == {"about to decay", "decaying", "at the floor"}


def test_every_security_has_an_isin_with_a_valid_check_digit(book):
    for sheet in SECURITIES:
        for isin in book[sheet].labels("id").texts:
            digits = "".join(str(int(character, 36)) for character in isin)[::-1]
            luhn = sum(sum(divmod(int(digit) * (1 + place % 2), 10)) for place, digit in enumerate(digits))
            assert (len(isin), luhn % 10) == (12, 0), isin


def _json(capsys, command, *options):
    assert main([command, str(resources.path("sample")), "--format", "json", *options]) == 0
    return json.loads(capsys.readouterr().out)


def test_it_has_a_margin_call_each_way_and_a_dispute(capsys):
    calls = {call["agreement"]: call for call in _json(capsys, "margin")["calls"] if call["transfer"]}
    assert calls["ALMTAL-BOND"]["transfer"] > 0 > calls["HRON-INDEX"]["transfer"]
    disputed = calls["LUZNICE-MIXED"]
    assert disputed["adjusted"] == pytest.approx((disputed["exposure"] + 2_150_000) / 2, abs=0.01)


def test_it_feeds_the_other_desk_tools(capsys):
    assert len(_json(capsys, "swap-points")["swap_points"]) == 28
    assert {row["fund"] for row in _json(capsys, "fx-positions")["positions"]} == {"BOND", "MIXED", "INDEX"}
    weekdays = {"2026-10": 22, "2026-11": 15}
    assert {month: len(_json(capsys, "benchmark", "--month", month)["days"]) for month in weekdays} == weekdays
