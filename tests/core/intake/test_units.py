import pytest

from core.intake.units import NOTHING, Stated, in_title, split_amount, split_header
from core.intake.xlsxcells import format_dress


@pytest.mark.parametrize(
    ("title", "power", "currency"),
    [
        *((title, 3, "DKK") for title in ("Alle beløb i t.kr.", "Oversigt (1.000 kr.)", "Oktober 2009 tkr")),
        *(
            (title, 3, "DKK")
            for title in ("I tusinder af kroner", "DKK '000", "Beløb: TDKK", "i hele 1.000 kr.")
        ),
        *((title, 6, "DKK") for title in ("Restgæld, mio. kr.", "DKKm", "Amounts in DKK millions")),
        ("Beløb i tusinder", 3, None),
        ("Portefølje (mio.)", 6, None),
        ("All amounts in TEUR", 3, "EUR"),
        ("Valuta: EUR", 0, "EUR"),
        ("Beløb i €", 0, "EUR"),
    ],
)
def test_a_title_gives_a_unit(title, power, currency):
    assert in_title(title) == [Stated(power, currency)]


@pytest.mark.parametrize(
    "title",
    [
        *("Lån over 2 mio. kr.", "Gebyr: 1.000 kr.", "Afrundet til hele 1.000 kr.", "Sager i K-huset"),
        *("Handler over en million kroner", "Valutakurs EUR 745", "Sager i Kruså", "Udtræk 1000", "Ark1"),
        *(
            "Ejendomme i Europa",
            "Sag 1.000",
            "Afdeling K",
            "Sagsbehandler: Mia",
            "Sager i 2009",
            "Top 1000",
            "I alt kr. 200.000",
        ),
    ],
)
def test_a_title_that_only_names_an_amount_gives_none(title):
    assert in_title(title) == []


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Restgæld (€)", Stated(0, "EUR")),
        ("Restgæld€", Stated(0, "EUR")),
        ("Restgæld, mio. kr.", Stated(6, "DKK")),
        ("Restgæld i 1.000 kr.", Stated(3, "DKK")),
        ("restgæld_tkr", Stated(3, "DKK")),
        ("Restgæld [%]", Stated(per_cent=True)),
        ("Restgæld (dd-mm-åååå)", NOTHING),
    ],
)
def test_a_header_is_parted_from_its_unit(header, unit):
    name, found = split_header(header)
    assert (name.strip(" ,"), found) == ("restgæld", unit)


def test_a_cell_is_parted_from_its_unit():
    assert split_amount("40.000 EUR") == ("40.000", Stated(0, "EUR"))
    assert split_amount("€2,5 mio.") == ("2,5", Stated(6, "EUR"))
    assert split_amount("kr. 200.000,-") == ("200.000,-", Stated(0, "DKK"))
    assert split_amount("ca. 200") is None


@pytest.mark.parametrize(
    ("code", "facts"),
    [
        ('#,##0 "t.kr."', {"unit": Stated(3, "DKK")}),
        ('#,##0.0,," mio. kr."', {"unit": Stated(6, "DKK"), "divided": 6}),
        ("#,##0,", {"divided": 3}),
        (r"#,##0.00\ [$€-407];[Red]\-#,##0.00\ [$€-407]", {"unit": Stated(0, "EUR")}),
        (r'_-* #,##0.00\ "kr."_-;\-* #,##0.00\ "kr."_-', {"unit": Stated(0, "DKK")}),
        ('0" mdr."', {"suffix": "mdr"}),
        *((code, {}) for code in ("#,##0.00", '0.00"%"', "General", "[$-406]0", r"#,##0\ _k_r_.")),
    ],
)
def test_a_number_format_gives_a_unit(code, facts):
    assert format_dress(code) == facts
