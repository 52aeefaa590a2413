"""One of everything that a route can point at, and a client for each kind of caller."""

from datetime import date

from django.apps import apps
from django.test import Client

from api.keys.services import revoke
from api.models import ApiKey, Scope
from bonds import models as bonds
from bonds.figures import parameter_sets
from bonds.figures.market import Market
from bonds.figures.models import Prepayment
from bonds.figures.services import keep
from core.accounts.models import Institution, Provider, User
from core.intake import uploads
from core.intake.services import import_file
from core.intake.sources import Source
from core.jobs.inline import run_pending
from core.jobs.models import Job
from core.parameters.models import EnteredValue
from core.parameters.registry import PARAMETERS
from core.webhooks.models import Endpoint
from portfolios.cover import services as cover
from portfolios.cover.engine.centre import Centre
from portfolios.cover.models import PriceIndex
from portfolios.holdings.models import HaircutSchedule, Portfolio
from portfolios.indices.building import build as build_indices
from portfolios.indices.models import Change
from portfolios.returns.models import PublishedDrawing
from tests.api.support import authorization, make_key
from tests.bonds.notes import conftest as notes
from tests.portfolios.cover.support import book_file, loan
from tests.support import EXAMPLES
from tests.tables.engine.test_averages import bond as quoted_bond
from tests.tables.support import draft_edition, publish_edition
from tests.valuation.batches.support import csv_file, worked_rows
from tests.valuation.cases.support import draft_case, final_case
from valuation.batches import services as batches

# Written into everything that is the institution's own. No answer to anyone else may hold it.
PRIVATE = "private-to-lender-a"
DAY = date(2009, 9, 1)
_ROLES = {
    "owner": {"is_officer": True},
    "colleague": {"is_officer": True},
    "superuser": {"is_superuser": True},
    "deactivated": {"is_superuser": True},
    "closed": {"is_superuser": True},
    "outsider": {"is_officer": True},
    "table_admin": {"is_table_admin": True},
    "publisher": {"is_publisher": True},
}


def _market_data():
    isin = "DK0000000001"
    bonds.Series.objects.create(
        isin=isin, name="Bullet", amortisation="bullet", coupon=4, maturity=date(2012, 1, 1)
    )
    bonds.Quote.objects.create(isin=isin, date=DAY, price=100)
    for kind in ("swaps", "volatilities"):
        import_file(kind, EXAMPLES / "made-up-2009" / f"{kind}.csv")
    for kind in notes.FILES:
        import_file(kind, notes.example(kind))
    market = Market("DKK", DAY)
    keep(market.curve, market.calibration(None), parameter_sets.shipped())
    unlisted = {"isin": "DK0000000000", "date": DAY}
    bonds.Curve.objects.get_or_create(currency="EUR", date=DAY, years=[1, 30], zero_rates_pct=[2, 4])
    bonds.PublishedCoupon.objects.create(**unlisted, coupon_pct=1)
    bonds.IndexFactor.objects.create(**unlisted, factor=1)
    bonds.PublishedCashFlow.objects.create(**unlisted, payments=[])
    bonds.DebtorDistribution.objects.create(**unlisted, groups=[])
    Prepayment.objects.create(**unlisted, prepaid_pct=1)
    PublishedDrawing.objects.create(**unlisted, drawn_pct=1)
    HaircutSchedule.objects.create(bank="ECB", currency="EUR", valid_from=DAY, bands=[[0, None, "1"]])
    build_indices(DAY).store(set())
    Change.objects.all().delete()
    Job.objects.all().delete()
    return {"isin": isin, "note": notes.ISIN}


def _editions():
    for kind in ("averages", "rates"):
        import_file(kind, EXAMPLES / "worked" / f"{kind}.csv")
    EnteredValue.objects.create(name=next(iter(PARAMETERS)), valid_from=date(2100, 1, 1), value=4)
    quoted = quoted_bond("DK0000000001", ["5"])
    return {
        "edition": publish_edition().pk,
        "draft": draft_edition("2009-11").pk,
        "cell": "coupon=6&term=30",
        "thin_draft": draft_edition("2009-09", averages=(), bonds=[quoted]).pk,
        "quoted": quoted.isin,
    }


def _lenders_own(owner):
    batch = batches.start(owner.institution, Source(PRIVATE, csv_file(*worked_rows(PRIVATE))), actor=owner)
    cover.save_centre(owner.institution, Centre(PRIVATE), actor=owner)
    cover.start(owner.institution, DAY, book_file(loan(PRIVATE, PRIVATE), name=PRIVATE), actor=owner)
    PriceIndex.objects.create(name="dwelling", date=DAY, value=100)
    run_pending()
    webhook = Endpoint.objects.create(institution=owner.institution, url=f"http://127.0.0.1/{PRIVATE}")
    webhook.deliveries.create(message_id=PRIVATE, state="delivered")
    Portfolio.objects.create(institution=owner.institution, name=PRIVATE, holdings=[["DK0000000001", "100"]])
    cases = {"case": final_case, "draft_case": draft_case}
    made = {name: make(owner, address=PRIVATE, reference=PRIVATE).pk for name, make in cases.items()}
    return made | {"batch": batch.pk, "job": batch.job_id}


class World:
    def __init__(self):
        self._headers = {"nobody": {}}
        self._make_callers()
        self.names = self._make_things()

    def _make_callers(self):
        own, other = (Institution.objects.create(name=name) for name in ("Lender A", "Lender B"))
        self.users = {}
        for name, roles in _ROLES.items():
            institution = other if name in ("outsider", "table_admin", "publisher") else own
            self.users[name] = User.objects.create_user(name, institution=institution, **roles)
            browser = Client()
            browser.force_login(self.users[name])
            self._headers[name] = {"Cookie": f"sessionid={browser.session.session_key}"}
        User.objects.filter(username="deactivated").update(is_active=False)
        closed = Institution.objects.create(name="Lender C", is_active=False)
        User.objects.filter(username="closed").update(institution=closed)
        Provider.objects.create(institution=own, is_active=False, client_secret=PRIVATE)

        keys = {name: make_key() for name in ("key", "narrow_key", "revoked_key")}
        keys |= {"other_key": make_key("Lender B"), "expired_key": make_key(last_valid_day=DAY)}
        keys["closed_key"] = make_key("Lender C")
        revoke(keys["revoked_key"], actor=None)
        self._narrow_key = keys["narrow_key"]
        self._headers |= {name: authorization(key) for name, key in keys.items()}

    def _make_things(self):
        names = _market_data() | _editions() | _lenders_own(self.users["owner"])
        quotes = Source.from_path(EXAMPLES / "nykredit-2009" / "quotes.csv")
        names["upload"] = uploads.receive(self.users["table_admin"], quotes).pk
        rows = {m._meta.label_lower.replace(".", "_"): m._default_manager.first() for m in apps.get_models()}
        rows["audit_entry"] = apps.get_model("audit.Entry").objects.filter(institution=None).first()
        return names | {name: row.pk for name, row in rows.items() if row}

    def narrow_to_all_but(self, scope):
        others = [name for name in Scope.values if name != scope] if scope else []
        ApiKey.objects.filter(pk=self._narrow_key.pk).update(scopes=others)

    def request(self, client, caller, method, address):
        client.cookies.clear()
        return client.generic(method, address, headers=self._headers[caller])
