from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from bonds.models import Series
from bonds.notes.models import Correlation, Note, ShareAdjustment, ShareDay
from bonds.notes.services.baskets import standing_on
from core.errors import InputError
from core.intake.registry import recognise
from core.intake.services import import_file
from core.intake.sources import Source
from tests.bonds.notes.conftest import ERICSSON, FILES, H_AND_M, HUSQVARNA, ISIN, example, load
from tests.bonds.pricing.notes.builders import note

OTHER = "DK0010274414"
ADJUSTMENT = "note,share,date,action,ratio,new_share"


def refused(kind, *lines):
    with pytest.raises(InputError) as refusal:
        load(kind, *lines)
    return [(problem.row, problem.field) for problem in refusal.value.problems]


def test_the_example_holds_the_term_sheet(ddbo):
    terms = Note.objects.get().terms
    indicative = {"participation_is_final": False, "minimum_participation": Decimal("1.6")}
    assert replace(terms, shares=note().shares) == note(**indicative)
    assert terms.weights == (Decimal("0.1"),) * 10


@pytest.mark.parametrize("kind", FILES)
def test_each_file_is_recognised_and_changes_nothing_the_second_time(ddbo, kind):
    assert [importer.kind for importer in recognise(Source.from_path(example(kind)))] == [kind]
    again = import_file(kind, example(kind))
    assert (again.new, again.changed) == (0, 0)


def test_a_danish_file_with_fractions_and_written_dates(db):
    terms = "Kurv;kr.;10.000;105;22.06.2009;10.07.2014;180 %;70 %;"
    terms += "22. juni 2009, 22. juli 2009;23-06-2014;København"
    load(
        "notes",
        "Fondskode;Aktie;Aktienavn;Vægt;Navn;Valuta;Stykstørrelse;Emissionskurs;Udstedelsesdato;Udløb;"
        "Deltagelsesgrad;Loft;Startdatoer;Slutdatoer;Børs",
        f"{ISIN};{ERICSSON};A;1/4;{terms}",
        f"{ISIN};{H_AND_M};B;75 %;{terms}",
    )
    read = Note.objects.get().terms
    assert (read.nominal, read.participation, read.cap_pct, read.exchange) == (
        10_000,
        Decimal("1.8"),
        70,
        "XCSE",
    )
    assert read.weights == (Decimal("0.25"), Decimal("0.75"))
    assert read.start_dates == (date(2009, 6, 22), date(2009, 7, 22))


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        (",1.8,", ",180,", (2, "participation")),
        (",70,", ",0.7,", (2, "cap")),
        (",SEK,", ",,", (2, "currency")),
        ("2014-06-23", "2014-07-23", (2, "maturity")),
        ("2009-08-24", "2009-08-42", (2, "start_dates")),
        ("Sandvik,0.1,", "Sandvik,0.2,", (2, "weight")),
        ("Sandvik,0.1,", "Sandvik,0.1,Another name", (5, "name")),
    ],
)
def test_faulty_terms_are_refused_with_their_place(db, old, new, place):
    assert refused("notes", example("notes").read_text().replace(old, new)) == [place]
    assert not Note.objects.exists()


def test_a_participation_under_the_least_is_stored_with_a_warning(db):
    done = load("notes", example("notes").read_text().replace(",1.8,", ",1.5,"))
    stored, words = Note.objects.get(), "1.5 is under 1.6, at which the issuer may cancel"
    assert stored.participation == Decimal("1.5")
    assert words in " ".join(map(str, done.notices))
    assert words in " ".join(map(str, standing_on(stored, date(2009, 6, 16)).cautions))


def test_a_basket_that_has_lost_a_row_is_refused(db):
    assert refused("notes", *example("notes").read_text().splitlines()[:-1]) == [(2, "weight")]


def test_a_note_and_a_series_cannot_share_an_isin(ddbo):
    header = "isin,name,currency,kind,amortisation,callable,coupon,terms_per_year,maturity"
    assert refused("bonds", header, f"{ISIN},X,SEK,fixed,bullet,no,1,1,2030-01-01") == [(2, "isin")]
    Series.objects.create(isin=OTHER, name="X", coupon=1, maturity=date(2030, 1, 1))
    assert refused("notes", example("notes").read_text().replace(ISIN, OTHER)) == [(2, "isin")]


def test_a_share_with_an_adjustment_cannot_be_taken_out_of_the_basket(ddbo):
    with pytest.raises(InputError, match="is not in the basket"):
        load("notes", example("notes").read_text().replace(H_AND_M, OTHER))


def test_a_day_needs_a_close_or_a_disruption_and_the_agents_price_a_disruption(db):
    rows = [f"2014-01-0{day},{ERICSSON},{rest}" for day, rest in ((2, ",,"), (3, "80,no,81"), (7, ",yes,81"))]
    assert refused("share_prices", "date,share,close,disrupted,agent_price", *rows) == [
        (2, "close"),
        (3, "agent_price"),
    ]


def test_a_plain_file_of_closes_does_not_undo_a_disruption(db):
    load("share_prices", "date,share,close,disrupted", f"2014-01-02,{ERICSSON},,yes")
    load("share_prices", "date,share,close", f"2014-01-02,{ERICSSON},80")
    assert ShareDay.objects.values_list("close", "disrupted").get() == (80, True)


@pytest.mark.parametrize(
    ("row", "field"),
    [
        (f"{OTHER},{ERICSSON},2012-01-02,ratio,2,", "note"),
        (f"{ISIN},{OTHER},2012-01-02,ratio,2,", "share"),
        (f"{ISIN},{ERICSSON},2012-01-02,ratio,,", "ratio"),
        (f"{ISIN},{ERICSSON},2012-01-02,replacement,1,", "new_share"),
        (f"{ISIN},{ERICSSON},2012-01-02,liquidation,2,", "ratio"),
    ],
)
def test_faulty_adjustments_are_refused_with_their_place(ddbo, row, field):
    assert refused("share_adjustments", ADJUSTMENT, row) == [(2, field)]
    assert ShareAdjustment.objects.count() == 1


def test_a_replacement_can_be_adjusted_by_a_later_file(ddbo):
    load("share_adjustments", ADJUSTMENT, f"{ISIN},{ERICSSON},2012-01-02,fusion,1/2,{OTHER}")
    load("share_adjustments", ADJUSTMENT, f"{ISIN},{OTHER},2013-01-02,split,5,")
    assert [one.ratio for one in ShareAdjustment.objects.all()] == [2, Decimal("0.5"), 5]


def test_a_volatility_written_as_a_fraction_is_refused(db):
    lines = "date,share,volatility,dividend_yield", f"2009-09-22,{ERICSSON},0.25,3"
    assert refused("share_assumptions", *lines) == [(2, "volatility")]


def test_the_two_halves_of_a_correlation_matrix_must_agree(db):
    header, first = "date,share,other_share,correlation", f"2009-09-22,{ERICSSON},{HUSQVARNA},0.5"
    assert refused("correlations", header, first, f"2009-09-22,{HUSQVARNA},{ERICSSON},0.6") == [
        (3, "correlation")
    ]
    load(
        "correlations",
        header,
        first,
        f"2009-09-22,{HUSQVARNA},{ERICSSON},50 %",
        f"2009-09-22,{ISIN},{ISIN},1",
    )
    assert Correlation.objects.get().correlation == Decimal("0.5")
