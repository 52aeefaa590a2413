import csv
import io
from datetime import date
from decimal import Decimal

import numpy as np
import pytest
from django.core.management import CommandError

from core.errors import InputError
from core.intake.sources import Source
from portfolios.engine.collateral import SHIPPED
from portfolios.engine.hedging import Risk, hedge
from portfolios.holdings import services
from tests.bonds.figures.support import FIVE, FOUR, SIX
from tests.bonds.support import CAPPED, faults, load, priced, said
from tests.portfolios.markets import bullet, holdings_file, notes, portfolio, quote
from tests.support import run_command

pytestmark = pytest.mark.django_db
DAY = "2009-09-01"
HAIRCUTS = "valid_from,bank,currency,from_years,to_years,haircut"


def test_the_five_per_cent_2041_is_worth_92_487_as_collateral(registered, tmp_path):
    load("quotes", "date,isin,price", f"2009-09-02,{FIVE},100")
    total = portfolio(tmp_path, {FIVE: 100_000}, "2009-09-02")
    assert round(Decimal(total["collateral_value"])) == 92_487
    # The market value is at the day's own price, and settles on 7 September.
    assert float(total["market_value"]) == pytest.approx(1000 * (100 + 1.25 * 68 / 92), abs=0.005)
    assert "haircuts" not in notes(total)


@pytest.mark.parametrize(
    ("maturity", "haircut"),
    [
        *((date(2010, 9, 1), "1"), (date(2010, 9, 2), "2.5"), (date(2012, 9, 1), "2.5")),
        *((date(2012, 9, 2), "3.5"), (date(2014, 9, 2), "4.5"), (date(2016, 9, 2), "5.5")),
        *((date(2019, 9, 1), "5.5"), (date(2019, 9, 2), "7.5"), (None, "7.5")),
    ],
)
def test_a_band_of_table_15_includes_its_lower_end(maturity, haircut):
    assert SHIPPED[0].haircut_pct(date(2009, 9, 2), maturity) == Decimal(haircut)


def test_an_old_schedule_warns_and_an_imported_one_counts_from_its_day(tmp_path):
    isin = bullet(0, "2030-01-01")
    quote(isin, {"2024-05-30": 90, "2024-05-31": 90})

    def pledged(day, *options):
        total = portfolio(tmp_path, {isin: 1000}, day, *options)
        return total["collateral_value"], "revised" in notes(total)

    assert pledged("2024-06-03") == ("859.50", True)
    bands = ("2024-06-01,Danmarks Nationalbank,DKK,0,,1", "2024-06-01,nationalbanken,DKK,5,,2")
    load("haircuts", HAIRCUTS, *bands, "2024-01-01,ECB,EUR,0,,3")
    assert (pledged("2024-05-31"), pledged("2024-06-03")) == (("859.50", True), ("882.00", False))
    assert pledged("2024-06-03", "--bank", "ecb") == (None, False)
    assert load("haircuts", HAIRCUTS, "2024-06-01,DN,DKK,0,10,4").changed == 1
    assert pledged("2024-06-03") == ("864.00", False)
    with pytest.raises(CommandError, match="Nationalbanken, ECB"):
        pledged("2024-06-03", "--bank", "Riksbanken")


def test_bands_must_not_overlap_and_a_gap_is_told():
    [overlap] = faults("haircuts", HAIRCUTS, "2024-06-01,ECB,EUR,0,3,1", "2024-06-01,ECB,EUR,2,5,2")
    assert (overlap.row, "overlaps" in str(overlap)) == (2, True)
    assert "end after it begins" in str(faults("haircuts", HAIRCUTS, "2024-06-01,ECB,EUR,3,1,1")[0])
    gapped = load("haircuts", HAIRCUTS, "2024-06-01,ECB,EUR,0,3,1", "2024-06-01,ECB,EUR,5,,2")
    assert "3 to 5 years left get no collateral value" in said(gapped)


def test_a_holding_that_is_unknown_or_unpriced_is_named_and_the_total_says_so(registered, tmp_path):
    unpriced, stale = bullet(), bullet()
    quote(stale, {"2008-01-02": 100})
    file = holdings_file(tmp_path, {FIVE: 100_000, CAPPED: 5000, unpriced: 5000, stale: 5000})
    out, err = run_command("portfolio", file, "--date", "2009-09-03", "--format", "csv")
    *rows, total = csv.DictReader(io.StringIO(out))
    assert [row["market_value"] for row in rows] == [total["market_value"], "", "", ""]
    assert total["name"] == "Total (incomplete)"
    for told in (
        f"{CAPPED}: The series is not in the register.",
        f"{unpriced}: There is no price on or before 3 September 2009.",
        f"{stale}: The last price before 3 September 2009 is from 2 January 2008, and too old.",
        f"{FIVE}: There is no price for 3 September 2009, so that of 1 September 2009 is used.",
        "Left out of the market value, the collateral value:",
    ):
        assert told in err


def test_risk_and_payments_are_the_series_own_times_the_nominal(market, tmp_path):
    total, bonds = portfolio(tmp_path, {FOUR: 2_000_000, SIX: 1_000_000}, DAY), priced(DAY)

    def held(figure):
        return 20_000 * figure(bonds[FOUR]) + 10_000 * figure(bonds[SIX])

    assert float(total["oabpv_kr"]) == pytest.approx(held(lambda bond: bond["oabpv"]), abs=0.02)
    assert float(total["oac_kr"]) == pytest.approx(held(lambda bond: bond["oac"]), abs=0.02)
    assert total["oa_duration"] == pytest.approx(
        100 * float(total["oabpv_kr"]) / float(total["market_value"])
    )
    assert sum(map(float, total["key_rates_kr"].values())) == pytest.approx(
        float(total["oabpv_kr"]), rel=0.01
    )
    in_2011 = held(lambda bond: bond["expected_payments"]["2011"])
    assert float(total["expected_payments"]["2011"]) == pytest.approx(in_2011, abs=0.02)


def test_without_a_model_the_payments_are_the_scheduled_ones_and_say_so(tmp_path):
    isin = bullet(4, "2011-01-01")
    quote(isin, {DAY: 100})
    total = portfolio(tmp_path, {isin: 1000}, DAY)
    assert total["expected_payments"] == {"2010": "40.00", "2011": "1040.00"}
    assert (total["oabpv_kr"], "are the scheduled ones" in notes(total)) == (None, True)


def test_one_hedge_cancels_the_oabpv_and_the_holdings_themselves_cancel_every_key_rate(market, tmp_path):
    bonds, held = priced(DAY), {FOUR: 2_000_000, SIX: 1_000_000}
    one = portfolio(tmp_path, {FOUR: 2_000_000}, DAY, "--hedge", FIVE)["hedge"]
    assert float(one["bonds"][0]["nominal"]) == pytest.approx(
        -2_000_000 * bonds[FOUR]["oabpv"] / bonds[FIVE]["oabpv"], rel=1e-4
    )
    assert one["remaining_oabpv_kr"] == "0.00"
    both = portfolio(tmp_path, held, DAY, "--hedge", FOUR, "--hedge", SIX)["hedge"]
    assert [bond["nominal"] for bond in both["bonds"]] == ["-2000000.00", "-1000000.00"]
    assert set(both["remaining_key_rates_kr"].values()) == {"0.00"}
    with pytest.raises(CommandError, match=f"{CAPPED} has no OABPV to hedge with. The series is not in"):
        portfolio(tmp_path, held, DAY, "--hedge", CAPPED)
    text, _ = run_command("portfolio", holdings_file(tmp_path, held), "--date", DAY, "--hedge", FIVE)
    assert all(header in text for header in ("market_value", "hedged", "expected_payments"))


def test_several_hedges_are_least_squares_and_twins_are_told_apart_from_a_unique_answer():
    # The normal equations are 2a + b = −3 and a + 2b = −6.
    found = hedge(Risk(7, (1, 2, 4)), [Risk(2, (1, 1, 0)), Risk(2, (0, 1, 1))])
    assert np.allclose([*found.nominals, *found.remaining.key_rates], [0, -3, 1, -1, 1])
    assert found.is_unique
    assert not hedge(Risk(7, (1, 2, 4)), [Risk(2, (1, 1, 0)), Risk(4, (2, 2, 0))]).is_unique


def read(*lines):
    return services.read(Source("holdings.csv", "\n".join(lines).encode("cp1252")))


def test_a_custody_statement_is_read_with_its_lots_added_and_its_total_checked():
    rows = [f"{FIVE};5 % NYK;1.500.000,00", f"{FOUR};4 % NYK;250.000", f"{FIVE};5 % NYK;500.000"]
    head = ["Depot pr. 1. september 2009", "", "Fondskode;Papir;Nominelt beløb"]
    assert read(*head, *rows, "I alt;;2.250.000").nominals == {FIVE: 2_000_000, FOUR: 250_000}
    assert read("ISIN;Nominel (mio. kr.)", f"{FIVE};1,5").nominals == {FIVE: 1_500_000}
    for bad in ("I alt;;2.000.000", f"{FIVE[:-1]}0;x;100", f"{SIX};x;-100"):
        with pytest.raises(InputError, match="row 7"):
            read(*head, *rows, bad)
    with pytest.raises(InputError, match="at most 20,000 rows"):
        read("isin,nominal", *[f"{FIVE},1000"] * 20_001)


def test_a_period_must_not_start_after_the_trade_date(registered, tmp_path):
    with pytest.raises(CommandError, match="must start on or before"):
        portfolio(tmp_path, {FIVE: 1000}, DAY, "--from", "2009-09-02")
