from pathlib import Path

from pricing.book.reference import page


def test_the_manual_page_is_current():
    """If not, run: python -m pricing.book.reference docs/workbook.md"""
    assert (Path(__file__).parents[2] / "docs" / "workbook.md").read_text(encoding="utf-8") == page()


def test_a_column_is_described_with_its_range_default_and_aliases():
    assert "| `coupon_pct` | number from -50 up to 1000 | 0 | Coupon. The fixed yearly rate. | Coupon rate," in page()
    assert "| **`maturity`** | date |" in page()
