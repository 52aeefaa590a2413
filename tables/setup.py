"""How far a new installation has come towards its first cash value."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import Max

from bonds.conventions.terms import Kind
from bonds.models import Quote, Series
from bonds.services import rates
from bonds.services.rates import DatedRate
from core.accounts.models import MAY_LOG_IN, Institution, User
from core.accounts.roles import Role, has_role
from tables import publishing
from tables.engine.calendar import ORDINARY_DAY, Period
from tables.engine.inputs import LONG_BOND
from tables.lacks import month_after
from tables.models import Edition, SuppliedAverage


@dataclass(frozen=True)
class Progress:
    institution: Institution | None
    officer: User | None
    has_second_publisher: bool
    publishes_own: bool
    # The newest day with prices of registered series, and whether there are prices of others alone.
    quoted_on: date | None
    has_unregistered_quotes: bool
    # The edition that the loaded prices or averages give.
    period: Period | None
    long_rate: DatedRate | None
    draft: Edition | None
    published: Edition | None

    @property
    def can_publish(self) -> bool:
        return self.has_second_publisher or self.publishes_own

    @property
    def is_done(self) -> bool:
        return bool(self.institution and self.officer and self.can_publish and self.published)


def progress(user: User, today: date) -> Progress | None:
    """Return the state of the set-up, or None once two editions are published and it is no longer new."""
    published = list(Edition.objects.current()[:2])
    if len(published) > 1:
        return None
    registered = Series.objects.filter(kind=Kind.FIXED).values("isin")
    quoted_on = Quote.objects.filter(isin__in=registered).aggregate(day=Max("date"))["day"]
    period = _first_period(quoted_on, today)
    return Progress(
        institution=Institution.objects.order_by("pk").first(),
        officer=User.objects.filter(MAY_LOG_IN, is_officer=True).order_by("pk").first(),
        has_second_publisher=publishing.has_other_publisher(user) or not has_role(user, Role.TABLE_ADMIN),
        publishes_own=publishing.may_publish_own(),
        quoted_on=quoted_on,
        has_unregistered_quotes=not quoted_on and Quote.objects.exists(),
        period=period,
        long_rate=rates.latest(LONG_BOND, period.last_data_day) if period else None,
        draft=Edition.objects.pending().order_by("-pk").first(),
        published=published[0] if published else None,
    )


def _first_period(quoted_on: date | None, today: date) -> Period | None:
    """Return the period of the month after the newest prices, but no later than the one in force today."""
    if quoted_on is None:
        month = SuppliedAverage.objects.aggregate(month=Max("month"))["month"]
        return Period(month) if month else None
    in_force_today = (today - timedelta(days=ORDINARY_DAY - 1)).replace(day=1)
    return Period(min(month_after(quoted_on), in_force_today))
