"""Working out a month's edition from the stored data, and checking an old one against its inputs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta

from bonds.services import rates
from core.errors import InputError, Problem
from core.messages import Message, msg
from core.parameters import store as parameter_store
from tables import editions
from tables.drafts import Draft, draft_from
from tables.engine.building import build, market_rate, mean_euro_rate
from tables.engine.calendar import EuroTest, Period, Trigger
from tables.engine.comparison import compare_tables
from tables.engine.inputs import FX_EUR, REFERENCE_AVERAGE
from tables.gathering import gather, rate_readings
from tables.models import Edition
from tables.parameters import EURO_HIGH, EURO_LOW, TRIGGER_MOVE


def prepare(
    period: Period, *, force: bool = False, progress: Callable[[int, int], None] = lambda done, total: None
) -> Draft:
    """Build a draft without storing it.

    An extraordinary edition must be called for by the rules, or forced. If only the euro rate calls for one,
    it keeps the tables of the ordinary edition.
    """
    progress(0, 3)
    notes = []
    if period.extraordinary and force:
        notes.append(msg("This extraordinary edition was built on request, without the rules' test."))
    elif period.extraordinary:
        try:
            notes.append(_called_for(period))
        except InputError as refusal:
            if (euro := euro_test(period)) and euro.fired:
                return _with_new_euro_rate(period, euro, refusal.problems[0].message)
            raise
    inputs, gathered = gather(period)
    progress(1, 3)
    draft = draft_from(period, inputs, [*notes, *gathered])
    progress(2, 3)
    return draft


def _called_for(period: Period) -> Message:
    if not (found := trigger(period)).fired:
        raise InputError(Problem(no_call(found), code="not_triggered"))
    return found.account


def euro_test(period: Period) -> EuroTest | None:
    """Return the test for an extraordinary euro rate, where the rates of all three days are loaded."""
    readings = dict(sorted(rates.on_days(FX_EUR, period.days).items()))
    low, high = (parameter_store.load().on(limit, period.valid_from).value for limit in (EURO_LOW, EURO_HIGH))
    return EuroTest(readings, low, high) if len(readings) == len(period.days) else None


def _with_new_euro_rate(period: Period, euro: EuroTest, why_no_tables: Message) -> Draft:
    """Copy the month's ordinary tables into a draft that has the new euro rate."""
    ordinary = editions.current_on(period.valid_from - timedelta(days=1))
    if ordinary is None or ordinary.valid_from < period.month.replace(day=1):
        message = msg(
            "{account} That calls for an extraordinary euro rate, but the month's ordinary edition must be "
            "published first.",
            account=euro.account,
        )
        raise InputError(Problem(message, code="no_ordinary_edition"))
    note = msg(
        "{account} This edition brings an extraordinary euro rate. Its tables are those of {day:date}.",
        account=euro.account,
        day=ordinary.valid_from,
    )
    if inputs := editions.inputs_of(ordinary):
        inputs = replace(inputs, euro_days=period.days, rates={**inputs.rates, FX_EUR: euro.readings})
    return Draft(
        valid_from=period.valid_from,
        extraordinary=True,
        tables=list(editions.tables_of(ordinary).tables.values()),
        euro_rate=mean_euro_rate(euro.readings.values()),
        inputs=inputs,
        notes=[note, why_no_tables],
        made_up=ordinary.made_up,
    )


def no_call(found: Trigger) -> Message:
    return msg("No extraordinary edition is called for. {account}", account=found.account)


def trigger(period: Period) -> Trigger:
    """Test whether an extraordinary edition is called for. Raise InputError if a rate is missing."""
    ordinary = Edition.objects.current().filter(extraordinary=False, valid_from__lt=period.valid_from).first()
    if ordinary is None:
        raise _untestable(msg("no ordinary edition is published before it"))
    inputs = editions.inputs_of(ordinary)
    # An imported edition has no inputs, and a built one may be older than the rates' import.
    behind = inputs.rates.get(REFERENCE_AVERAGE) if inputs else None
    base_period = Period(ordinary.valid_from)
    behind = behind or rate_readings(REFERENCE_AVERAGE, base_period)
    base = market_rate(behind)
    readings = dict(sorted(rates.on_days(REFERENCE_AVERAGE, period.days).items()))
    missing = [*(base_period.days if base is None else ()), *(d for d in period.days if d not in readings)]
    if missing or base is None:
        raise _untestable(msg("REFERENCE_AVERAGE is not loaded for {days:date}", days=missing))
    limit = parameter_store.load().on(TRIGGER_MOVE, period.valid_from).value
    return Trigger(base, tuple(sorted(behind)), readings, limit)


def _untestable(cause: Message) -> InputError:
    message = msg("The test for an extraordinary edition cannot be made: {cause}.", cause=cause)
    return InputError(Problem(message, code="untestable"))


@dataclass(frozen=True)
class Check:
    passed: bool
    message: Message


def check(edition: Edition) -> Check:
    """Compare the stored cells with the digest, and with a new build from the stored inputs."""
    try:
        stored = editions.load_uncached(edition)
    except editions.DamagedEdition:
        return Check(False, msg("The stored cells do not match the digest."))
    inputs = editions.inputs_of(edition)
    if inputs is None:
        return Check(
            True, msg("The cells match the digest. An imported edition has no inputs to rebuild from.")
        )
    built = build(inputs)
    rebuilt = {(table.name, table.currency): table for table in built.tables}
    found = compare_tables(rebuilt, stored.tables)
    if wrong := [comparison for comparison in found if comparison.differing]:
        message = msg(
            "Rebuilt from its inputs, {count:number} cells differ, in {tables}.",
            count=sum(comparison.differing for comparison in wrong),
            tables=[comparison.label for comparison in wrong],
        )
        return Check(False, message)
    if built.euro_rate != stored.euro_rate:
        return Check(False, msg("Rebuilt from its inputs, the fixed euro rate differs."))
    cells = sum(len(comparison.changes) for comparison in found)
    return Check(True, msg("Rebuilt from its inputs, all {count:number} prices are the same.", count=cells))
