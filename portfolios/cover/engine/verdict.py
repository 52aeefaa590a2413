"""Every test of a capital centre, with the figures and positions that they rest on."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from core.messages import Message, msg
from portfolios.cover.engine import shocks
from portfolios.cover.engine.centre import GENERAL
from portfolios.cover.engine.cover import cover_tests
from portfolios.cover.engine.general import general_tests
from portfolios.cover.engine.outcomes import BREACHED, INCOMPLETE, PASSED, whole
from portfolios.cover.engine.pool import Pool, title_of
from portfolios.cover.engine.positions import Held
from portfolios.cover.engine.specific import own_securities, specific_tests


def tested(pool: Pool) -> dict[str, Any]:
    """Run the centre's tests, and return them with its positions and its figures in whole kroner."""
    balance = [*(general_tests if pool.centre.principle == GENERAL else specific_tests)(pool)]
    if any(map(pool.is_own_security, pool.held)):
        balance.append(own_securities(pool))
    groups = {"cover": cover_tests(pool), "balance": balance}
    tests = [{"group": group, **one.to_json()} for group, outcomes in groups.items() for one in outcomes]
    states = {test["state"] for test in tests}
    return {
        **asdict(pool.centre),
        "state": next(state for state in (BREACHED, INCOMPLETE, PASSED) if state in states),
        "incomplete": msg("These figures leave something out. The tests say what.")
        if pool.gaps_in_cover()
        else None,
        "cover": whole(pool.cover),
        "bonds": whole(pool.bonds),
        "reserves": whole(pool.reserves),
        "overcollateralisation": whole(pool.overcollateralisation),
        "mandatory": whole(pool.mandatory),
        "excess": whole(pool.excess),
        "junior_bonds": whole(max(pool.loans.shortfall - pool.reserves, 0.0)),
        "tests": tests,
        "positions": [_position(one) for one in pool.held],
        "notes": list(_notes(pool)),
    }


def _position(one: Held) -> dict[str, Any]:
    valued, has_rate = one.valued, one.kroner_per_unit is not None
    is_priced, base = has_rate and valued.values is not None, one.value_in(shocks.BASE)
    return {
        "kind": one.role.value,
        "name": one.position.name or valued.name,
        "currency": one.currency,
        "nominal": one.position.nominal,
        "price": valued.price,
        "spread_bp": valued.spread_bp,
        "present_value": whole(base) if is_priced else None,
        "changes": {s.name: whole(one.value_in(s.name) - base) for s in shocks.ALL} if is_priced else None,
        "problem": valued.problem,
    }


def _notes(pool: Pool) -> Iterator[Message]:
    """Yield each of the models' notes once, with the first position that has it."""
    having: dict[Message, list[Held]] = {}
    for one in pool.held:
        for note in one.valued.notes:
            having.setdefault(note, []).append(one)
    for note, (first, *others) in having.items():
        where = msg("{first} and {count:number} more", first=title_of(first), count=len(others))
        yield Message("{where}: {what}", where=where if others else title_of(first), what=note)
