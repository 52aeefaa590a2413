"""Made-up loan books and markets."""

from datetime import date

from core.intake.services import import_file
from core.intake.sources import Source
from core.jobs.inline import run_pending
from core.parameters.dated import ParameterValues
from core.spreadsheets import csv_bytes
from portfolios.cover import services
from portfolios.cover.analysis import analyse_loans, positions_in
from portfolios.cover.balancing import with_tests
from portfolios.cover.engine.centre import Centre, CentreNames
from portfolios.cover.engine.loans import Basis, measure
from portfolios.cover.files.book import read_book
from portfolios.cover.listing import Listing
from portfolios.cover.models import Run
from portfolios.cover.repricing import reprice

DAY = date(2021, 3, 1)


def loan(name="L1", on="P1", **fields):
    usual = {"property_type": "dwelling", "property_value": 1_000_000, "valued_on": date(2021, 1, 1)}
    return {
        "loan": name,
        "property": on,
        **usual,
        "debt": 700_000,
        "funding": "sdo",
        "loan_years": 30,
    } | fields


def book_file(*rows, name="book.csv"):
    header = list(dict.fromkeys(key for row in rows for key in row))
    return Source(name, csv_bytes([header, *([row.get(key) for key in header] for row in rows)]))


def imported(kind, *rows):
    return import_file(kind, book_file(*rows))


def measured(*rows, day=DAY, **basis):
    book = read_book(rows[0] if isinstance(rows[0], Source) else book_file(*rows))
    return Listing(book, measure(book, Basis(day, ParameterValues(), **basis)))


def figures(listing, name="eligible"):
    return listing.columns(listing.places())[name]


def flat_curve(pct, currency="DKK", day=DAY):
    imported("curve", *({"date": day, "currency": currency, "years": y, "zero_rate": pct} for y in (1, 30)))


def bullet(coupon=4, maturity=date(2026, 10, 1), **more):
    return {"coupon": coupon, "maturity": maturity, "amortisation": "bullet", "callable": False} | more


def large_loan(name="L1", debt=100_000_000, **fields):
    return loan(name, f"under {name}", property_value=2 * debt, debt=debt, **fields)


def deposit(nominal, kind="central_bank_deposit", **more):
    return {"kind": kind, "nominal": nominal} | more


def issued(nominal=100_000_000, **more):
    return {"kind": "issued_bond", "nominal": nominal} | more


def pool_of(loans, positions, day=DAY, **centre):
    """The centre's result, with its tests by name as `by_name`."""
    book = read_book(book_file(*loans))
    held, _ = positions_in(book_file(*positions), day, CentreNames())
    found = analyse_loans(book, day, centres=[Centre("", **centre)], positions=held)
    result = with_tests(found.result, found.plan, reprice(day, found.plan.requests), book, found.loans)
    pool = result["centres"][0]["pool"]
    return pool | {"by_name": {test["test"]: test for test in pool["tests"]}}


def finished(run):
    run_pending()
    return Run.objects.get(pk=run.pk)


def started(user, *rows, day=DAY, **options):
    return finished(services.start(user.institution, day, book_file(*rows), actor=user, **options))
