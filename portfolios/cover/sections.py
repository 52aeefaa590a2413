"""A result as titled tables. The page, the PDF, the workbook and the command's text all show these."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

from core import formats
from core.messages import Message, active_language, msg
from portfolios.cover.engine import shocks
from portfolios.cover.engine.centre import BOND_TYPES, ISSUER_TYPES, PRINCIPLES
from portfolios.cover.engine.change import CAUSES
from portfolios.cover.engine.explaining import index_label
from portfolios.cover.engine.outcomes import STATES
from portfolios.cover.engine.positions import ROLE_LABELS
from portfolios.cover.engine.summary import LTV_BANDS_PCT
from valuation.engine.property_types import PROPERTIES

Result = dict[str, Any]

NOT_A_RETURN = msg("This is not a regulatory return. Some limits are not confirmed, and say so.")
_LISTED_FALLS_PCT = (0, 5, 10, 15, 20, 25, 30, 35, 40)
_MOST_POSITIONS = 300


class Section(NamedTuple):
    """A table with a title.

    The first `words` columns hold words, and the rest numbers. Always show `caution` with the table.
    """

    title: Message
    header: Sequence[object]
    rows: Sequence[Sequence[object]]
    words: int = 1
    caution: Message | None = None

    @property
    def shown_rows(self) -> list[list[str]]:
        return [[shown(cell) for cell in row] for row in self.rows]


def shown(cell: object) -> str:
    if isinstance(cell, Decimal | int):
        return formats.amount(cell, active_language())
    if isinstance(cell, float):
        return formats.fixed(cell, 2, active_language())
    if isinstance(cell, date):
        return formats.date(cell, active_language())
    return "–" if cell is None else str(cell)


def _kroner(amount: Decimal) -> Decimal:
    return amount.to_integral_value("ROUND_HALF_UP")


def centre_title(name: str) -> Message | str:
    return name or msg("No capital centre")


def centre_kind(pool: Result) -> Message:
    return Message(
        "{issuer} · {bonds} · {principle}",
        issuer=ISSUER_TYPES[pool["issuer_type"]],
        bonds=BOND_TYPES[pool["bond_type"]],
        principle=PRINCIPLES[pool["principle"]],
    )


def totals(part: Result) -> Section:
    """Return the table of the loans' totals.

    Here and below, `part` is the whole result or one of its centres.
    """
    rows: list[tuple[Message, object]] = [
        (msg("Debt that counts, kr"), _kroner(part["debt"])),
        (msg("Eligible, kr"), _kroner(part["eligible"])),
        (msg("Supplementary collateral, kr"), _kroner(part["supplementary_collateral"])),
        (msg("Loans counted"), part["loans_counted"]),
        (msg("Loans over the limit"), part["loans_over_limit"]),
        (msg("Properties with an overdue valuation"), part["properties_overdue"]),
    ]
    optional = {"loans_indexed": msg("Loans with an indexed value"), "loans_left_out": msg("Loans left out")}
    rows += [(label, part[name]) for name, label in optional.items() if part[name]]
    return Section(msg("The loans"), ["", ""], rows, caution=part["incomplete"])


def band_labels() -> list[str]:
    return [*(f"{low}–{high} %" for low, high in pairwise((0, *LTV_BANDS_PCT))), f"> {LTV_BANDS_PCT[-1]} %"]


def distribution(part: Result) -> Section:
    rows = [
        [PROPERTIES[one["property_type"]].label, *map(_kroner, (*one["bands"], one["debt"]))]
        for one in part["ltv_distribution"]
    ]
    header = [msg("Type of property"), *band_labels(), msg("In all")]
    return Section(msg("Debt by LTV, kr"), header, rows, caution=part["incomplete"])


def price_falls(part: Result) -> Section:
    points = (one for one in part["price_falls"] if one["fall_pct"] in _LISTED_FALLS_PCT)
    rows = [[f"{one['fall_pct']} %", _kroner(one["supplementary_collateral"])] for one in points]
    header = [msg("Fall in property prices"), msg("Supplementary collateral, kr")]
    return Section(msg("If property prices fall"), header, rows, caution=part["incomplete"])


def change(part: Result, result: Result) -> Section | None:
    if not part["change"]:
        return None
    labels = {"last": result["last_date"], **CAUSES, "new": result["date"]}
    rows = [
        [labels[one["cause"]], _kroner(one["debt"]), _kroner(one["supplementary_collateral"])]
        for one in part["change"]
    ]
    header = ["", msg("Debt that counts, kr"), msg("Supplementary collateral, kr")]
    caution = _joined([part["incomplete"], result["last_incomplete"]])
    return Section(msg("The change from the last book"), header, rows, caution=caution)


def capital(pool: Result) -> Section:
    labels = {
        "cover": msg("Cover, kr"),
        "bonds": msg("Issued bonds, kr"),
        "overcollateralisation": msg("Overcollateralisation, kr"),
        "mandatory": msg("Of which mandatory, kr"),
        "reserves": msg("Reserves, kr"),
        "junior_bonds": msg("Need for junior bonds, kr"),
    }
    rows = [(label, pool[name]) for name, label in labels.items()]
    return Section(msg("The pool at market value"), ["", ""], rows, caution=pool["incomplete"])


TEST_HEADER = (
    *(msg("Test"), msg("Result"), msg("Worst shock")),
    *(msg("Risk or need"), msg("Limit or cover"), msg("Headroom"), msg("Capital to cure")),
)


def test_groups(pool: Result) -> list[tuple[Message, list[Result]]]:
    titles = {"cover": msg("Tests of the cover"), "balance": PRINCIPLES[pool["principle"]]}
    return [
        (title, [test for test in pool["tests"] if test["group"] == group]) for group, title in titles.items()
    ]


def _tests(title: Message, tests: list[Result]) -> Section:
    figures = ("worst_shock", "risk", "limit", "headroom", "capital_to_cure")
    rows = [[test["label"], STATES[test["state"]], *(test[name] for name in figures)] for test in tests]
    return Section(title, TEST_HEADER, rows, words=3, caution=incomplete_tests(tests))


def incomplete_tests(tests: list[Result]) -> Message | None:
    first = next((gap for test in tests for gap in test["gaps"]), None)
    return first and msg("The figures of an incomplete test leave something out. {first}", first=first)


def _explanations(pool: Result) -> Section:
    rows = [
        [test["label"], " ".join(map(str, (*test["explanation"], *test["gaps"])))] for test in pool["tests"]
    ]
    return Section(msg("How the tests were worked out"), [msg("Test"), msg("Explanation")], rows, words=2)


def positions(pool: Result, *, in_full: bool = False) -> Section:
    """Return the table of a centre's positions.

    `in_full` gives every position in every shock. Otherwise a long list is cut to its largest positions.
    """
    shocked, listed = shocks.ALL if in_full else shocks.SMALL, pool["positions"]
    lacking = sum(one["present_value"] is None for one in listed)
    cautions = [msg("Positions that could not be priced: {count:number}.", count=lacking)] * (lacking > 0)
    if len(listed) > _MOST_POSITIONS and not in_full:
        cautions.append(
            msg(
                "Only the largest {most:number} of {count:number} are here. The workbook has them all.",
                most=_MOST_POSITIONS,
                count=len(listed),
            )
        )
        listed = sorted(listed, key=lambda one: -one["nominal"])[:_MOST_POSITIONS]
    header = [msg("Kind"), msg("Name"), msg("Currency"), msg("Nominal"), msg("Price"), msg("OAS, bp")]
    header += [msg("Present value, kr"), *(shock.label for shock in shocked)]
    rows = [
        [
            *(ROLE_LABELS[one["kind"]], one["name"], one["currency"], _kroner(one["nominal"])),
            *(one[name] for name in ("price", "spread_bp", "present_value")),
            *((one["changes"] or {}).get(shock.name) for shock in shocked),
        ]
        for one in listed
    ]
    return Section(msg("Positions"), header, rows, words=3, caution=_joined(cautions))


def _joined(cautions: Iterable[Message | None]) -> Message | None:
    found = list(filter(None, cautions))
    return reduce(lambda a, b: Message("{a} {b}", a=a, b=b), found) if found else None


def sentences(title: Message, texts: Sequence[Message]) -> Iterator[Section]:
    if texts:
        yield Section(title, [""], [[text] for text in texts])


def faults(result: Result) -> list[Message]:
    more = result["fault_count"] - len(result["faults"])
    return [*result["faults"], *[msg("More faults: {count:number}.", count=more)] * (more > 0)]


def inputs(result: Result) -> Iterator[Section]:
    found = result["inputs"]
    rows = [[one["label"], one["source"], one["value"]] for one in found["parameters"]]
    yield Section(msg("Limits"), [msg("Limit"), msg("Source"), msg("Value")], rows, words=2)
    kinds = {
        "prices": msg("Price"),
        "exchange_rates": msg("Exchange rate"),
        "price_indices": msg("Price index"),
    }
    rows = [
        [label, index_label(one["name"]), one["date"], Message("{value:number}", value=one["value"])]
        for kind, label in kinds.items()
        for one in found[kind]
    ]
    curves = (market for market in found["markets"] if "curve" in market)
    rows += [[msg("Zero curve"), market["currency"], market["curve"]["date"], None] for market in curves]
    if rows:
        yield Section(
            msg("Market data"), [msg("Kind"), msg("Name"), msg("Date"), msg("Value")], rows, words=3
        )


def of_loans(part: Result, result: Result) -> Iterator[Section]:
    yield from filter(None, (totals(part), distribution(part), price_falls(part), change(part, result)))


def chapters(result: Result, *, with_positions: bool = True) -> Iterator[tuple[Message | str, list[Section]]]:
    """Yield the title and the sections of each chapter: first the whole book, and then each centre."""
    remarks = [*sentences(msg("Faults"), faults(result)), *sentences(msg("Notices"), result["notices"])]
    yield msg("The whole book"), [*of_loans(result, result), *remarks]
    for centre in result["centres"]:
        own = list(of_loans(centre, result)) if len(result["centres"]) > 1 else []
        if pool := centre["pool"]:
            own += [capital(pool)._replace(header=[centre_kind(pool), ""])]
            own += [*(_tests(*group) for group in test_groups(pool)), _explanations(pool)]
            own += [positions(pool)] if with_positions else []
            own += sentences(msg("About the models"), pool["notes"])
        if own:
            yield centre_title(centre["name"]), own
