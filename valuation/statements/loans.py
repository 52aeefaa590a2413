"""Makes a line of one part of a loan (LAANBE). What the statement does not settle is left for the officer."""

import datetime
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, TypeVar

from dateutil.relativedelta import relativedelta

from core.errors import InputError, Problem
from core.messages import Message, msg
from valuation.engine.needs import LINE_NEEDS
from valuation.engine.products import PRODUCTS
from valuation.engine.sheet import KRONER
from valuation.engine.typed_terms import months_between
from valuation.statements import codes, terms
from valuation.statements.attributes import Element, code, currency, day, number, required

T = TypeVar("T")


def _the_one(values: Iterable[T | None]) -> T | None:
    """Return the value if all that are not None are the same. Otherwise return None."""
    found = set(values) - {None}
    return found.pop() if len(found) == 1 else None


class LoanPart:
    """One part of a loan, read as a line.

    `fields` are the line's, with a product's name in `kind`. `ends` is the day of the last payment.
    """

    def __init__(self, loan: Element, part: Element, on: datetime.date, term_unit: str | None) -> None:
        self._loan, self._part, self._on = loan, part, on
        self._series = part.findall("FONKOD")
        self.notices: list[Message] = []
        self.needs_term_unit = False
        self.ends: datetime.date | None = None
        self.balance_date, self._balance = self._latest_balance()
        self.fields = self._bearing(self._read(term_unit))

    def _latest_balance(self) -> tuple[datetime.date, Element]:
        dated = {required(term, "Restgaeldsdato", day): term for term in self._part.findall("TERMIN")}
        if not dated:
            reason = msg("“{label}” is missing.", label="TERMIN")
            raise InputError(Problem(reason, code="missing", row=self._part.line, field="LAANBE"))
        chosen = max((one for one in dated if one <= self._on), default=min(dated))
        if abs(months_between(chosen, self._on)) > 12 // self._terms_per_year:
            stale = msg(
                "The nearest debt is that of {balance:date}, not of {day:date}.", balance=chosen, day=self._on
            )
            self.notices.append(stale)
        return chosen, dated[chosen]

    @property
    def _terms_per_year(self) -> int:
        count = required(self._loan, "Debitor_terminsantal", number)
        if count not in (1, 2, 3, 4, 6, 12):
            reason = msg("A loan cannot have {count:number} terms a year.", count=count)
            raise InputError(Problem(reason, row=self._loan.line, field="LAANOP Debitor_terminsantal"))
        return int(count)

    def _name(self) -> str | None:
        creditor = codes.KIND_BY_CREDITOR.get(code(self._loan, "Kreditorbetegnelse"))
        name = creditor or codes.NAME_BY_LOAN_TYPE.get(code(self._loan, "Laanetype"))
        special = codes.NAME_BY_AMORTISATION.get(code(self._part, "Amortisationskode"))
        if name == "private_mortgage":
            return "private_index_mortgage" if special == "index_loan" else name
        cap_ends = _the_one(day(one, "Dato_for_renteloftsudloeb") for one in self._series)
        if name == "capped_loan" and cap_ends and cap_ends < self._on:
            self.notices.append(msg("The cap ended on {day:date}.", day=cap_ends))
            return "floating_rate_loan"
        if creditor or name in (None, "capped_loan", "floating_rate_loan"):
            return name
        rate_type = code(self._part, "Rentetype")
        if "adjustable_rate_loan" in (name, special) or rate_type == "R":
            return self._adjustable_name()
        if rate_type == "V" and not special:
            return "capped_loan" if number(self._part, "Renteloft") else "floating_rate_loan"
        return special or name

    def _adjustable_name(self) -> str:
        profile = self._part.find("RENTE")
        interval = number(profile, "Refinansieringsinterval") or 0
        # The schema gives the interval no unit. No loan resets less often than every ten years, so a
        # multiple of 12 is months, and any other number is years.
        name = f"f{interval // 12 if interval % 12 == 0 else interval}"
        return name if code(profile, "Type") == "F" and name in PRODUCTS else "adjustable_rate_loan"

    def _read(self, term_unit: str | None) -> dict[str, Any]:
        name, balance, conversion = self._name(), self._balance, self._part.find("BIDRG1")
        product = PRODUCTS.get(name or "")
        money = _the_one(
            currency(balance, f"Valutakode{place}") or KRONER
            for place in (1, 2)
            if place == 1 or number(balance, "Obligationsrestgaeld")
        )
        if money is None:
            reason = msg("The debt and the bond debt are not stated in the same currency.")
            raise InputError(Problem(reason, row=balance.line, field="TERMIN Valutakode2"))
        fields: dict[str, Any] = {
            "kind": name,
            "label": codes.CREDITORS.get(code(self._loan, "Kreditorbetegnelse")),
            "debt": required(balance, "Pantebrevsrestgaeld", number),
            # Some systems write 0 for a figure that they do not have.
            "bond_debt": number(balance, "Obligationsrestgaeld") or self._series_debt(),
            "currency": None if money == KRONER else money,
            "rate_type": None if product else codes.RATE_TYPES.get(code(self._part, "Rentetype")),
            "amortisation": codes.AMORTISATIONS.get(code(self._part, "Laanebestanddelstype")),
            "callable": _the_one(codes.CALLABLE.get(code(one, "Konvertibel_kode")) for one in self._series),
            "isin": code(self._series[0], "Fondskode") if len(self._series) == 1 else None,
            "coupon": self._coupon(name),
            "day_price": _the_one(
                number(one.find("KURSOP"), "Officiel_kurs") or None for one in self._series
            ),
            "lenders_table": code(conversion, "Omregningstabel"),
            "lenders_price": number(conversion, "Omregningskurs") or None,
        }
        if (cap := number(self._part, "Renteloft")) and (
            rate := number(self._part, "Renteprocent")
        ) is not None:
            fields["cap_reached"] = rate >= cap
        if fields["rate_type"] == "adjustable":
            fields["rate_type"] = "variable"  # A private mortgage's rate is either fixed or not.
        if product and product.terms.get("rate_type") == "adjustable":
            return fields | self._weighted_terms() | {"isin": None}
        if self._bearing(fields | {"remaining_months": 0}).get("remaining_months") is not None:
            fields["remaining_months"] = self._remaining_months(term_unit)
        return fields

    def _series_debt(self) -> Decimal | None:
        """Return the sum of the series' bond debts, for a balance (TERMIN) that states no bond debt."""
        debts = [number(one, "Obligationsrestgaeld") for one in self._series]
        if not debts or not all(debts):
            return None
        if other_days := {day(one, "Restgaeldsdato") for one in self._series} - {None, self.balance_date}:
            self.notices.append(msg("The bond debt is that of {day:date}.", day=other_days.pop()))
        return sum(filter(None, debts), Decimal(0))

    def _coupon(self, name: str | None) -> Decimal | None:
        bonds = {number(one, "Nominel_rente_procent") for one in self._series} - {None}
        if name == "land_improvement_loan" or not (bonds or name == "cash_loan"):
            return number(self._part, "Renteprocent")
        return _the_one(bonds)

    def _weighted_terms(self) -> dict[str, Any]:
        coupon, years = number(self._balance, "Vejede_rentepocent"), number(self._balance, "Vejede_loebetid")
        reset = day(self._part, "Naeste_rentefix_pr_dato")
        bonds = _the_one(number(one, "Nominel_rente_procent") for one in self._series)
        return {
            # Where the weighted term is 0, both figures are missing.
            "coupon": coupon if coupon or (years and coupon is not None) else bonds,
            "remaining_months": int((years * 12).to_integral_value(ROUND_HALF_UP)) if years else None,
            "months_to_reset": months_between(self._on, reset)
            if reset and reset > self._on and not years
            else None,
        }

    def _remaining_months(self, term_unit: str | None) -> int | None:
        balance, per_year = self._balance, self._terms_per_year
        count, profile = (
            int(required(balance, "Restloebetid", number)),
            code(self._part, "Laanebestanddelstype"),
        )
        figures = [required(balance, name, number) for name in ("Pantebrevsrestgaeld", "Renter", "Afdrag")]
        paid_in = (
            None if profile == "ST" else terms.terms_by_payments(*figures, serial=profile in ("S", "SM"))
        )
        fitting = terms.fitting_units(count, per_year, paid_in)
        if len(set(fitting.values())) == 1:
            unit, months = next(iter(fitting.items()))
            why = msg("as that fits the payments") if paid_in else msg("as nothing else is possible")
        else:
            self.needs_term_unit = True
            if term_unit is None:
                self.notices.append(
                    msg(
                        "The remaining term is {count}, with no unit, and the payments do not show which. "
                        "Choose the unit, or enter the term.",
                        count=count,
                    )
                )
                return None
            unit, months, why = term_unit, terms.months_by_unit(count, per_year)[term_unit], msg("as chosen")
        self.notices.append(
            msg(
                "The remaining term of {count} is counted {unit}, {why}.",
                count=count,
                unit=terms.UNITS[unit],
                why=why,
            )
        )
        self.ends = self.balance_date + relativedelta(months=months)
        return max(0, months_between(self._on, self.ends))

    @staticmethod
    def _bearing(fields: dict[str, Any]) -> dict[str, Any]:
        """Return the fields that have a value and that the kind of line uses, or all if it has no kind."""
        given = {name: value for name, value in fields.items() if value not in (None, "")}
        if "kind" not in given:
            return given
        product = PRODUCTS.get(given["kind"])
        implied = product.terms if product else {}
        needs = LINE_NEEDS[product.kind if product else given["kind"]]
        bearing = {need.field for need in needs if need.applies(given | dict(implied))} - implied.keys()
        return {name: value for name, value in given.items() if name in bearing}
