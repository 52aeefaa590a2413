"""What a revision looks like once it is erased.

The rule is written twice. `blanked` makes the erased form, and the triggers' SQL works it out again from
the old row and accepts nothing else. So not even an erasure can change a figure.
"""

from typing import Any

from django.db.models import Model

from core.audit.triggers import unchanged_but_for

TEXT_COLUMNS = ("reference", "address", "bfe", "notes", "reason")
JSON_COLUMNS = ("sheet", "completed_sheet", "results")

GONE = "…"
# Free text in a sheet or a result is replaced by these, by its key. The reason for an own price cannot be
# left empty, because the price is then refused.
BLANKS = {"reference": "", "label": "", "name": "", "stated_price_reason": GONE}
# A parameter has a `name` and a `label` too, but nobody typed those, so they are kept.
_OURS = "parameters"
# The reservation for an own price ends in the officer's reason, after these words.
_BEFORE_A_REASON = (" Reason: ", " Begrundelse: ")


def blanked(value: Any, key: str = "") -> Any:
    """Return a sheet or a result, as JSON, without the text that people have typed."""
    if isinstance(value, dict):
        return {name: part if name == _OURS else blanked(part, name) for name, part in value.items()}
    if isinstance(value, list):
        return [blanked(item) for item in value]
    if not isinstance(value, str):
        return value
    for words in _BEFORE_A_REASON:
        if words in value:
            value = value.partition(words)[0] + words + GONE
    return BLANKS.get(key, value)


def _nodes(document: str, vendor: str) -> str:
    """Return SQL that selects each JSON node's place, key, kind and text. An object or a list has no text."""
    if vendor == "sqlite":
        return (
            "SELECT fullkey AS place, key AS member, replace(type, 'text', 'string') AS kind, "
            f"CAST(atom AS TEXT) AS said FROM json_tree({document})"
        )
    return f"""
        WITH RECURSIVE tree (place, member, node) AS (
            SELECT ARRAY[]::text[], '', {document}
            UNION ALL
            SELECT place || child.key, child.key, child.value FROM tree, LATERAL (
                SELECT key, value FROM jsonb_each(CASE jsonb_typeof(node) WHEN 'object' THEN node END)
                UNION ALL
                SELECT number::text, value
                FROM jsonb_array_elements(CASE jsonb_typeof(node) WHEN 'array' THEN node END)
                WITH ORDINALITY AS item (value, number)
            ) AS child
        )
        SELECT place::text AS place, member, jsonb_typeof(node) AS kind,
            CASE WHEN jsonb_typeof(node) NOT IN ('object', 'array') THEN node #>> '{{}}' END AS said
        FROM tree"""


def _blanked_nodes(document: str, vendor: str) -> str:
    """Return SQL like that of `_nodes`, but for the document as `blanked` would leave it."""
    find = "instr" if vendor == "sqlite" else "strpos"
    changes = [
        f"CASE WHEN {find}(said, '{words}') > 0 "
        f"THEN substr(said, 1, {find}(said, '{words}') - 1) || '{words}{GONE}' ELSE said END"
        for words in _BEFORE_A_REASON
    ]
    by_key = " ".join(f"WHEN '{key}' THEN '{blank}'" for key, blank in BLANKS.items())
    query = _nodes(document, vendor)
    for change in (*changes, f"CASE member {by_key} ELSE said END"):
        said = f"CASE WHEN kind = 'string' AND {find}(place, '{_OURS}') = 0 THEN {change} ELSE said END"
        query = f"SELECT place, member, kind, {said} AS said FROM ({query}) AS nodes"
    return query


def _is_blanked(column: str, vendor: str) -> str:
    both = _blanked_nodes(f'OLD."{column}"', vendor), _nodes(f'NEW."{column}"', vendor)
    wanted, found = (f"SELECT place, kind, said FROM ({query}) AS nodes" for query in both)
    return f"NOT EXISTS ({wanted} EXCEPT {found}) AND NOT EXISTS ({found} EXCEPT {wanted})"


def is_erasure_of_revision(revision: type[Model], vendor: str) -> str:
    """Return the SQL condition that an UPDATE erases a revision wholly, and does nothing else."""
    return " AND ".join(
        [
            "OLD.erased_at IS NULL AND NEW.erased_at IS NOT NULL",
            unchanged_but_for(revision, ("erased_at", *TEXT_COLUMNS, *JSON_COLUMNS), vendor),
            *(f"NEW.\"{column}\" = ''" for column in TEXT_COLUMNS),
            *(_is_blanked(column, vendor) for column in JSON_COLUMNS),
        ]
    )


def is_erasure_of_decision(decision: type[Model], vendor: str) -> str:
    """Return the SQL condition that an UPDATE only empties the comment on a revision that is erased."""
    erased = "EXISTS (SELECT 1 FROM cases_revision WHERE id = OLD.revision_id AND erased_at IS NOT NULL)"
    return f"NEW.comment = '' AND {erased} AND {unchanged_but_for(decision, ['comment'], vendor)}"
