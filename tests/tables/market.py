"""Made-up bonds, quotes and rates, stored through the real importers."""

from datetime import date

from stdnum import isin

from core.intake.services import import_file
from core.intake.sources import Source
from tables import editions
from tables.models import Edition

BONDS = "isin,name,currency,kind,amortisation,callable,coupon,terms_per_year,maturity"
QUOTES = "date,isin,price,outstanding,yield"
RATES = "date,series,value"
AVERAGES = "month,currency,group,coupon,term,yield"
SEPTEMBER = ("2009-09-28", "2009-09-29", "2009-09-30")
MID_OCTOBER = ("2009-10-13", "2009-10-14", "2009-10-15")


def code(number):
    body = f"DK00000{number:04}"
    return body + isin.calc_check_digit(body)


def text_of(header, *rows):
    return "\n".join([header, *rows, ""])


def load(kind, header, *rows, name="file.csv", **options):
    return import_file(kind, Source(name, text_of(header, *rows).encode()), **options)


def bond(number, coupon=5, maturity="2039-10-01", shape="annuity", call="yes", currency="DKK", kind="fixed"):
    terms = 1 if shape == "bullet" else 4
    return f"{code(number)},Bond {number},{currency},{kind},{shape},{call},{coupon},{terms},{maturity}"


def quotes(number, days, rate="", price=99, amount=100):
    return [f"{day},{code(number)},{price},{amount},{rate}" for day in days]


def rates(series, days, *values):
    return [f"{day},{series},{value}" for day, value in zip(days, values, strict=True)]


def newest_tables():
    return editions.tables_of(Edition.objects.latest("pk"))


def valid_from_on(day):
    return editions.in_force(date.fromisoformat(day)).valid_from.isoformat()
