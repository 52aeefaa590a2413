"""What the workbook and the booklet say about an edition."""

from core.messages import Message, msg
from tables.engine.table import Table
from tables.engine.terms import TermTable
from tables.models import Edition


def table_title(table: Table | TermTable) -> Message:
    if isinstance(table, TermTable):
        return msg("Table {table}: {title}", table=table.name, title=table.title)
    return msg("Table {table}: {title}", table=table.label, title=table.kind.title)


def column_heads(table: Table | TermTable) -> list[Message]:
    if isinstance(table, TermTable):
        heads = [msg("{value:number} %", value=payment) for payment in table.payments]
    else:
        heads = [msg("Price") if term is None else msg("{term} years", term=term) for term in table.columns]
    return [msg("Coupon, %"), *heads]


TERM_TABLE_HINT = msg("The columns are the yearly payment in per cent of the debt.")


def cautions(edition: Edition) -> list[Message]:
    """Return the warnings to print on tables that are made up, unpublished or superseded."""
    found = []
    if edition.made_up:
        found.append(msg("Made-up figures. Do not lend against them."))
    if not edition.is_published:
        found.append(msg("Not published."))
    if successor := edition.superseded_by:
        found.append(msg("Superseded by edition no. {id}.", id=successor.pk))
    return found


def facts(edition: Edition) -> list[Message]:
    found = [msg("In force from {day:date}", day=edition.valid_from)]
    if edition.euro_rate:
        found.append(msg("Fixed euro rate: {rate:price} kr per 100", rate=edition.euro_rate))
    return found
