from datetime import date
from xml.etree import ElementTree

import pytest
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from core.charts import Bars, Line, Mark, bar_chart, line_chart
from core.charts.axes import date_axis, number_axis


def parts(chart, tag):
    return list(ElementTree.fromstring(chart).iter(tag))


def test_ticks_are_round_and_in_the_readers_language():
    with translation.override("da"):
        ticks = number_axis(0.13, 0.92, 5).ticks
    assert " ".join(label for _, label in ticks) == "0,0 0,2 0,4 0,6 0,8 1,0"


@given(st.floats(-1e12, 1e12), st.floats(0, 1e12))
def test_an_axis_holds_its_values_and_never_repeats_a_label(low, span):
    axis = number_axis(low, low + span, 5)
    labels = [label for _, label in axis.ticks]
    assert -1e-6 <= axis.share(low) <= axis.share(low + span) <= 1 + 1e-6
    assert 2 <= len(labels) == len(set(labels)) <= 8


@given(st.dates(date(1900, 1, 1), date(2200, 1, 1)), st.integers(0, 30_000))
def test_a_date_axis_has_a_readable_number_of_ticks(first, days):
    assert 2 <= len(date_axis(first.toordinal(), first.toordinal() + days, 6).ticks) <= 8


def test_a_missing_value_breaks_the_line_and_a_step_holds_its_value():
    points = [(0, 1), (1, 2), (2, None), (3, 2), (4, float("nan")), (5, 1), (6, 3)]
    paths = [path.get("d") for path in parts(line_chart("T", [Line("a", points, step=True)]), "path")]
    assert [path.count("H") for path in paths] == [1, 0, 1]


def test_bars_stack_in_proportion_with_negative_values_below_the_axis():
    chart = bar_chart("T", ["x"], [Bars("a", [1]), Bars("b", [3]), Bars("c", [-2])])
    (top_a, a), (top_b, b), (top_c, c) = [
        (float(r.get("y")), float(r.get("height"))) for r in parts(chart, "rect")
    ]
    assert (b, c) == pytest.approx((3 * a, 2 * a), abs=0.3)
    assert (top_b + b, top_a + a) == pytest.approx((top_a, top_c), abs=0.2)


def test_labels_stay_text():
    label = '"><script>&'
    for chart in (
        line_chart(label, [Line(label, [(1, 1)])] * 2, x_label=label, y_label=label, marks=[Mark(1, label)]),
        bar_chart(label, [label], [Bars(label, [1])] * 2),
    ):
        assert parts(chart, "script") == []
        assert parts(chart, "svg")[0].get("aria-label").startswith(label)


def test_the_text_alternative_tells_the_story():
    chart = line_chart("Price", [Line("4 %", [(date(2025, 1, 2), 99), (date(2025, 2, 3), 101.5)])])
    assert parts(chart, "svg")[0].get("aria-label") == (
        "Price. 4 %: 99 at 2 January 2025 and 101.5 at 3 February 2025; lowest 99, highest 101.5."
    )


def test_no_data_is_said_in_words():
    assert "nothing to draw" in line_chart("T", [Line("a", [(1, None)])])
    assert "nothing to draw" in bar_chart("T", [], [])
