"""An institution's retention period, and whether its revisions need a second officer's approval."""

import datetime

from dateutil.relativedelta import relativedelta
from django.db import transaction
from django.utils import timezone

from core.accounts.models import Institution
from core.audit.log import Actor, record
from core.validation import check_model
from valuation.cases.models import Policy


def policy_of(institution: Institution | int) -> Policy:
    pk = institution if isinstance(institution, int) else institution.pk
    return Policy.objects.filter(institution=pk).first() or Policy(institution_id=pk)


def first_day_kept(policy: Policy) -> datetime.date | None:
    """Return the first day within the retention period, or None if there is no period.

    What was finalised before that day is past the period.
    """
    if policy.retention_months is None:
        return None
    return timezone.localdate() - relativedelta(months=policy.retention_months)


@transaction.atomic
def set_policy(
    institution: Institution, *, retention_months: int | None, requires_approval: bool, actor: Actor
) -> Policy:
    policy = policy_of(institution)
    if (policy.retention_months, policy.requires_approval) != (retention_months, requires_approval):
        policy.retention_months, policy.requires_approval = retention_months, requires_approval
        policy.changed_at = timezone.now()
        check_model(policy)
        policy.save()
        settings = {"retention_months": retention_months, "requires_approval": requires_approval}
        record("case_policy.changed", actor=actor, subject=policy, **settings)
    return policy
