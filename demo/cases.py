"""Made-up cases and a made-up portfolio, with one edition corrected so that some cases are touched by it."""

import datetime
import random
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import translation

from core.audit.log import SCHEDULE
from core.intake.sources import Source
from core.jobs.inline import follow
from core.spreadsheets import csv_bytes
from demo.users import institution
from tables import drafts, editions, publishing
from tables.engine.calendar import Period
from valuation import editor
from valuation.batches import services as batches
from valuation.cases import services
from valuation.cases.locking import Ticket
from valuation.engine.reading import read_sheet

OFFICER = "officer"
STREETS = ("Eksempelvej", "Prøvegade", "Fiktiv Allé", "Øvelsesstræde", "Tænkt Torv", "Mønstervænget")
TOWNS = ("9991 Prøveby", "9992 Eksempelsted", "9993 Fiktivborg")
# Old enough that the edition has no made-up bonds behind it, only averages to correct.
CORRECTED_DAYS_AGO = 170
_PORTFOLIO_COLUMNS = (
    *("reference", "date", "property_type", "kind", "debt", "bond_debt", "coupon", "remaining_months"),
    *("amortisation", "callable", "redeemable_at_par"),
)


def _purchase(pick: random.Random, reference: str, day: datetime.date) -> dict[str, Any]:
    debt = pick.randrange(900, 2400) * 1000
    loan = {
        "kind": "mortgage_loan",
        "debt": debt,
        "bond_debt": debt + pick.randrange(60_000),
        "callable": True,
    }
    seller = {"kind": "private_mortgage", "debt": pick.randrange(30, 70) * 10_000, "redeemable_at_par": True}
    annuity = {"amortisation": "annuity"}
    return {
        "reference": reference,
        "date": day.isoformat(),
        "property_type": pick.choice(["dwelling", "dwelling", "dwelling", "holiday_home", "farm"]),
        "lines": [
            loan | annuity | {"coupon": pick.randrange(1, 5), "remaining_months": pick.randrange(30, 58) * 6},
            seller | annuity | {"coupon": pick.randrange(3, 6), "remaining_months": pick.choice([120, 180])},
            {"kind": "down_payment", "debt": pick.randrange(10, 25) * 10_000},
        ],
    }


def _as_prior_charges(sheet: dict[str, Any]) -> dict[str, Any]:
    loan = sheet["lines"][0]
    lines = [
        loan,
        {"kind": "association_charge", "debt": 80_000},
        {"kind": "owners_mortgage", "debt": 100_000},
    ]
    fields = {"purpose": "prior_charges", "property_type": "dwelling", "funding": "ro"}
    return sheet | fields | {"assessed_value": 2 * loan["debt"], "lines": lines}


def _cases(pick: random.Random, today: datetime.date) -> None:
    lender = institution()
    for number, days_ago in enumerate([*[CORRECTED_DAYS_AGO] * 3, 90, 60, 41, 30, 22, 15, 9, 4, 1], 1):
        sheet = _purchase(pick, f"DEMO-{number:03}", today - datetime.timedelta(days_ago))
        sheet = _as_prior_charges(sheet) if number in (6, 9) else sheet
        address = f"{pick.choice(STREETS)} {pick.randrange(1, 90)}, {pick.choice(TOWNS)}"
        if number > 10:
            services.create_draft(lender, editor.state_of(read_sheet(sheet)), address=address, actor=OFFICER)
            continue
        case = services.create_finalised(lender, read_sheet(sheet), address=address, actor=OFFICER)
        if number == 8:
            sheet["lines"][-1]["debt"] += 50_000
            sheet["lines"][1]["debt"] -= 50_000
            reason = "Fiktiv ændring: køber lægger 50.000 kr. mere i udbetaling."
            services.add_revision(
                case, read_sheet(sheet), Ticket(case.version), address=address, reason=reason, actor=OFFICER
            )


def _correct(day: datetime.date) -> None:
    edition = editions.edition_on(day)
    inputs = editions.inputs_of(edition)
    if inputs is None or not edition.made_up or edition.supersedes_id:
        return
    higher = tuple(replace(one, yield_percent=one.yield_percent + Decimal("0.1")) for one in inputs.supplied)
    period = Period(edition.valid_from.replace(day=1), edition.extraordinary)
    draft = drafts.draft_from(period, replace(inputs, supplied=higher), made_up=True)
    reason = "Fiktiv rettelse: gennemsnittene var 0,1 procentpoint for lave."
    publishing.publish_as_operator(drafts.store(draft, actor=SCHEDULE), reason=reason)


def _portfolio(pick: random.Random, today: datetime.date) -> bytes:
    sheets = [
        _purchase(pick, f"DEMO-P{number:03}", today - datetime.timedelta(pick.randrange(365)))
        for number in range(1, 121)
    ]
    sheets[3]["lines"][0]["coupon"] = Decimal("2.25")
    sheets[6]["lines"][1]["debt"] = "1.2.3"
    rows = (
        [(sheet | line).get(name) for name in _PORTFOLIO_COLUMNS]
        for sheet in sheets
        for line in sheet["lines"]
    )
    return csv_bytes([_PORTFOLIO_COLUMNS, *rows], danish=True)


def load(today: datetime.date) -> None:
    lender, pick = institution(), random.Random(5)
    with translation.override("da"):
        if not services.cases_of(lender).exists():
            with transaction.atomic():
                _cases(pick, today)
                _correct(today - datetime.timedelta(CORRECTED_DAYS_AGO))
        if not batches.batches_of(lender).exists():
            follow(
                batches.start(
                    lender, Source("fiktiv-portefølje.csv", _portfolio(pick, today)), actor=OFFICER
                ).job
            )
