import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage

from desktop import theme
from desktop.widgets.picture import save_picture
from desktop.widgets.plot import Plot
from pricing.reports.report import Chart, Series

DAYS = np.datetime64("2026-01-01") + np.arange(0, 300, 30)
PRICES = 100.0 + np.arange(10)


def pixels_of(widget, colour):
    image = widget.grab().toImage().convertToFormat(QImage.Format_RGB32)
    return int((np.frombuffer(image.constBits(), np.uint32) == colour.rgb()).sum())


@pytest.mark.parametrize("style", ["line", "dashed", "points", "bars"])
def test_every_style_draws_pixels(show, style):
    plot = show(Plot(Chart("Price", "Date", "EUR", [Series("Close", DAYS, PRICES, style)])), 600, 300)
    assert pixels_of(plot.canvas, theme.series_colour(0)) > 100


def test_a_plot_follows_the_theme(show):
    plot = show(Plot(Chart("", "", "", [Series("", DAYS, PRICES)])), 600, 300)
    theme.apply("dark")
    assert pixels_of(plot.canvas, theme.colour("surface")) > 100_000
    assert pixels_of(plot.canvas, theme.series_colour(0)) > 100


def test_the_axis_has_real_dates(show):
    axis = show(Plot(Chart("", "", "", [Series("", DAYS, PRICES)])), 600, 300).item.getAxis("bottom")
    [(spacing, ticks)] = axis.tickValues(*DAYS[[0, -1]].astype(float), 500)
    assert axis.tickStrings(ticks, 1, spacing) == ["2026-01", "2026-03", "2026-05", "2026-07", "2026-09"]


def test_the_readout_gives_the_point_under_the_cursor(show, slovak_locale):
    series = [Series("Close <b>", DAYS, PRICES + 0.5), Series("Floor", DAYS, np.full(10, 90.0))]
    plot = show(Plot(Chart("", "", "", series, [(DAYS[3], "{today}")])), 600, 300)
    cursor = plot.item.vb.mapViewToScene(QPointF(plot.place(DAYS[2])[0] + 3, 101))
    plot.canvas.scene().sigMouseMoved.emit(cursor)
    assert plot.readout.isVisible()
    assert plot.readout.text() == "2026-03-02\nClose <b>: 102,5\nFloor: 90"
    assert "&lt;b&gt;" in plot.legend.text()


def test_a_waterfall_shows_gains_and_losses(show):
    steps = Series("NAV", np.array(["Old", "Time", "Rates", "New"], object), np.array([1e7, 300, -800, 1e7 - 500]))
    plot = show(Plot(Chart("", "", "EUR", [steps], waterfall=True)), 600, 300)
    assert pixels_of(plot, theme.colour("error")) / pixels_of(plot, theme.colour("good")) == pytest.approx(8 / 3, 0.1)
    assert plot.readout_at(2.1, 1e7) == "Rates\nNAV: -800"


def test_missing_points_and_empty_charts_draw_nothing(show):
    plot = show(Plot(Chart("", "", "", [Series("", DAYS, np.full(10, np.nan)), Series("", DAYS[:0], PRICES[:0])])))
    assert pixels_of(plot.canvas, theme.series_colour(0)) == 0
    assert plot.readout_at(0, 0) == ""


def test_a_plot_saves_as_png(show, save_as, tmp_path):
    plot = show(Plot(Chart("Price", "", "", [Series("", DAYS, PRICES)])), 600, 300)
    save_as(tmp_path / "price")
    save_picture(plot, "Price")
    assert QImage(str(tmp_path / "price.png")).size().toTuple() == (1200, 600)
