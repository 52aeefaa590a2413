"""From stored quotes, averages and rates to an edition, by the commands."""

import json
from datetime import date
from decimal import Decimal as D

import pytest
from django.core.management import CommandError

from bonds.models import Quote, Rate
from core.audit.log import history
from core.jobs.inline import run_pending
from core.jobs.models import Job
from core.jobs.services import retry
from core.parameters import store as parameter_store
from core.parameters.models import EnteredValue
from tables import builds, editions
from tables.models import Edition, EditionContent
from tests.support import EXAMPLES, run_command
from tests.tables.market import (
    AVERAGES,
    BONDS,
    MID_OCTOBER,
    QUOTES,
    RATES,
    SEPTEMBER,
    bond,
    load,
    newest_tables,
    quotes,
    rates,
    valid_from_on,
)
from tests.tables.support import draft_edition

pytestmark = pytest.mark.django_db


@pytest.fixture
def worked():
    for kind in ("averages", "rates"):
        run_command("import_data", kind, EXAMPLES / "worked" / f"{kind}.csv")


def build(*options, month="2009-10"):
    """The notices."""
    return run_command("build_tables", month, *options)[1]


def averages_in(name, currency="DKK"):
    return newest_tables().table(name, currency).rates


def test_the_worked_example_from_its_files(worked):
    notices = build("--publish")
    result = json.loads(run_command("value", EXAMPLES / "worked" / "sheet.json", "--format", "json")[0])
    assert (result["cash_value"], result["lines"][2]["parts"][0]["amount"]) == ("856289", "89937")
    assert "Table IK is left out" in notices
    assert [(e.action, e.actor_name) for e in history(Edition.objects.get())] == [
        ("edition.published", "operator"),
        ("edition.built", "operator"),
    ]


def test_without_publish_it_is_only_a_draft(worked):
    assert "awaits review" in run_command("build_tables", "2009-10")[0]
    assert not Edition.objects.published()
    run_command("publish_tables", Edition.objects.get().pk)
    assert valid_from_on("2009-10-07") == "2009-10-07"


def test_changed_figures_are_published_only_with_a_reason(worked):
    build("--publish")
    load("averages", AVERAGES, "2009-10,DKK,callable,6,30,8.5")
    with pytest.raises(CommandError, match="--reason"):
        build("--publish")
    assert Edition.objects.published().count() == 1
    build("--publish", "--reason", "A wrong average")
    assert Edition.objects.current().get().reason == "A wrong average"


@pytest.mark.parametrize(("month", "cause"), [("2009-13", "2009-13"), ("2009-10", "No table can be built")])
def test_a_bad_month_or_one_without_data_is_refused(month, cause):
    with pytest.raises(CommandError, match=cause):
        build(month=month)
    assert not Edition.objects.exists()


def test_trying_a_failed_run_again_never_publishes():
    with pytest.raises(CommandError):
        build("--publish")
    load("averages", AVERAGES, "2009-10,DKK,callable,6,30,8.5")
    assert retry(Job.objects.get(name="tables.build"))
    run_pending()
    assert Edition.objects.get().status == "draft"


def test_quotes_of_series_that_are_not_registered_are_counted_in_a_notice(worked):
    load("quotes", QUOTES, *quotes(1, SEPTEMBER))
    assert "not in the register are left out: 1" in build()


def test_an_absurd_rate_is_refused():
    Rate.objects.create(series="LONG_BOND", date=date(2009, 9, 30), value=938)
    with pytest.raises(CommandError, match=r"Table C \(DKK\).*cannot be right"):
        build()


def test_each_bond_counts_in_its_own_group_currency_and_term():
    load(
        "bonds",
        BONDS,
        bond(1),
        bond(2, shape="serial"),
        bond(3, call="no", coupon="4.25", maturity="2019-10-01"),
        bond(4, shape="bullet"),
        bond(5, shape="bullet", call="no"),
        bond(6, currency="EUR"),
        bond(7, kind="index"),
        bond(8, maturity="2011-10-01"),
    )
    load("quotes", QUOTES, *(row for n in range(1, 9) for row in quotes(n, SEPTEMBER, n, amount=100 * n)))
    load("quotes", QUOTES, *quotes(1, ["2009-09-25", "2009-10-01"], 20))
    build()
    assert averages_in("A") == averages_in("B") == {(5, 30): D("1.67")}
    assert averages_in("IK") == {(None, 10): 3}
    assert (averages_in("S"), averages_in("SIK")) == ({(5, 30): 4}, {(5, 30): 5})
    assert averages_in("A", "EUR") == {(5, 30): 6}


def test_yields_come_from_prices_and_match_the_issuers():
    for kind in ("bonds", "quotes"):
        run_command("import_data", kind, EXAMPLES / "nykredit-2009" / f"{kind}.csv")
    notices = build(month="2009-09")
    # Nykredit published 4.62 for 5 % 2025, and 5.88 and 5.95 for the two 6 % 2041.
    assert averages_in("A")[5, 15] == pytest.approx(D("4.62"), abs=D("0.03"))
    assert averages_in("A")[6, 30] == pytest.approx(D("5.915"), abs=D("0.03"))
    assert "The nearest day with quotes is used: 1 September 2009" in notices
    assert "weighted equally" in notices


def test_each_table_falls_back_on_its_own_nearest_day():
    load("bonds", BONDS, bond(1), bond(2, coupon=4), bond(3, call="no"), bond(4, currency="SEK"))
    load(
        "quotes",
        QUOTES,
        *quotes(1, SEPTEMBER[:1], 5),
        *quotes(2, ["2009-09-25"], 9),
        *quotes(3, ["2009-09-10"], 3),
        *quotes(3, ["2009-09-18"], 4),
        *quotes(3, ["2009-10-07"], 8),
        *quotes(4, ["2008-09-01"], 6),
    )
    notices = build()
    assert (averages_in("A"), averages_in("IK")) == ({(5, 30): 5}, {(None, 30): 4})
    assert ("A", "SEK") not in newest_tables().tables
    assert "on 29 September 2009, 30 September 2009" in notices


def test_on_a_fall_back_day_a_bond_counts_by_its_term_on_that_day():
    # The second has over 2.5 years left on the 18th, and under that by the end of the month.
    load("bonds", BONDS, bond(1, maturity="2014-10-01"), bond(2, maturity="2012-03-20"))
    load("quotes", QUOTES, *quotes(1, ["2009-09-18"], 4), *quotes(2, ["2009-09-18"], 3))
    build()
    assert averages_in("A") == {(5, 5): D("3.5")}


def test_market_rates_are_taken_from_the_right_days():
    load(
        "rates",
        RATES,
        *rates("LONG_BOND", ["2009-09-18", "2009-09-25", "2009-10-01"], 4, 5, 6),
        *rates("INDEX_REAL", SEPTEMBER, 2, "2.1", "2.3"),
        *rates("FX_EUR", SEPTEMBER, 744, 745, "746.5"),
    )
    build()
    found = [averages_in(name)[None, None] for name in ("C", "CL", "AB-I", "C-I")]
    assert found == [5, D("6.5"), D("2.13"), D("7.13")]
    assert newest_tables().euro_rate == D("745.1667")


def test_estimates_make_a_new_currencys_tables_and_are_flagged_after_three_months():
    rows = [
        f"{month},SEK,callable,4,30,{rate},{name}"
        for month in ("2009-10", "2009-12", "2010-01")
        for name, rate in (("One", 4), ("Two", "4.5"))
    ]
    load("averages", AVERAGES + ",reporter", *rows)
    assert "first three months" not in build(month="2009-12")
    assert averages_in("A", "SEK") == {(4, 30): D("4.25")}
    assert "first three months" in build(month="2010-01")


def test_an_edition_keeps_the_parameters_of_its_day_and_rebuilds_after_the_data_is_gone(worked):
    def enter(day, value):
        row = EnteredValue(name="tables.cl_add_on", valid_from=day, value=D(value), source="A decision")
        parameter_store.save(row, actor=None)

    load("bonds", BONDS, bond(1))
    load("quotes", QUOTES, *quotes(1, SEPTEMBER))
    enter(date(2009, 10, 1), 2)
    enter(date(2009, 10, 8), 3)
    build("--publish")
    assert averages_in("CL") == {(None, None): D("11.375")}
    enter(date(2009, 10, 2), 4)
    Quote.objects.all().delete()
    Rate.objects.all().delete()
    assert "prices are the same" in run_command("check_tables")[0]


def test_the_check_fails_when_the_inputs_no_longer_give_the_cells():
    edition = draft_edition()
    content = EditionContent.objects.get()
    content.inputs["parameters"]["cl_add_on_points"] = "2"
    content.save()
    assert "50 cells differ, in CL (DKK)" in str(builds.check(edition).message)
    with pytest.raises(CommandError, match="failed the check"):
        run_command("check_tables", edition.pk)


def test_the_check_fails_on_cells_that_were_changed_after_loading():
    edition = draft_edition()
    editions.tables_of(edition)
    EditionContent.objects.update(tables=[])
    assert not builds.check(edition).passed


class TestExtraordinary:
    @pytest.fixture(autouse=True)
    def ordinary(self, worked):
        load("bonds", BONDS, bond(1, coupon=6))
        load("rates", RATES, *rates("REFERENCE_AVERAGE", SEPTEMBER, "4.0", "4.1", "4.2"))
        build("--publish")

    def mid_month(self, *values):
        load("rates", RATES, *rates("REFERENCE_AVERAGE", MID_OCTOBER[: len(values)], *values))

    def test_it_is_built_from_mid_month_and_in_force_from_the_22nd(self):
        self.mid_month("4.61", "4.7", "4.61")
        load("quotes", QUOTES, *quotes(1, MID_OCTOBER, 9))
        load("rates", RATES, *rates("LONG_BOND", ["2009-10-09", "2009-10-23"], 10, 11))
        assert "on 3 of the 3 days" in build("--extraordinary", "--publish")
        assert (averages_in("A"), averages_in("C")) == ({(6, 30): 9}, {(None, None): 10})
        assert [valid_from_on("2009-10-21"), valid_from_on("2009-10-22")] == ["2009-10-07", "2009-10-22"]

    @pytest.mark.parametrize(
        ("values", "cause"),
        [
            (("4.6", "4.6", "4.6"), "on 0 of the 3 days"),
            (("5", "4.5", "5"), "on 2 of the 3 days"),
            (("5", "5"), "not loaded for 15 October 2009"),
        ],
    )
    def test_exactly_half_a_point_or_two_days_of_three_is_not_enough(self, values, cause):
        self.mid_month(*values)
        with pytest.raises(CommandError, match=f"(?s){cause}.*add --force"):
            build("--extraordinary", "--publish")
        assert valid_from_on("2009-10-22") == "2009-10-07"

    def test_the_base_is_the_one_that_the_edition_was_built_with(self):
        load("rates", RATES, *rates("REFERENCE_AVERAGE", SEPTEMBER, 9, 9, 9))
        self.mid_month(4, 4, 4)
        with pytest.raises(CommandError, match=r"against 4\.1 %"):
            build("--extraordinary")

    def test_forced_and_without_new_data_it_keeps_the_supplied_averages_and_says_so(self):
        notices = build("--extraordinary", "--force")
        assert "without the rules' test" in notices
        assert "are used again" in notices
        assert averages_in("A")[6, 30] == D("8.16")

    def test_averages_can_be_supplied_for_it(self):
        load("averages", AVERAGES + ",extraordinary", "2009-10,DKK,callable,6,30,9.5,yes")
        build("--extraordinary", "--force")
        assert averages_in("A") == {(6, 30): D("9.5")}
