import pytest

from tests.builder import valued


def test_a_debt_to_a_bankrupt_party_keeps_its_duration_when_a_shift_would_turn_its_sign():
    # The fund pays 3.002 % against a forward rate of 3 % on ACT/365, so it owes 20 in a year; +1 bp gains it 100.
    fra = {"notional": 1e6, "side": "pay", "rate_pct": 3.002, "start": "2026-11-30", "end": "2027-11-30"}
    fra |= {"settles": "end", "day_count": "ACT/365", "counterparty": "BANK"}
    result = valued(FRAs=fra, Issuers={"issuer": "BANK", "status": "bankrupt"})
    assert result.positions.value[0] == pytest.approx(-20 / 1.03 ** (375 / 365), abs=0.005)
    assert result.risk.funds.dv01[0] == pytest.approx(-100 / 1.03 ** (375 / 365), abs=0.01)
