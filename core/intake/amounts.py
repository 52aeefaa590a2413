"""A column of amounts, read in the scale and the currency that the file gives it."""

import re
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal

from core.errors import InputError, Problem
from core.intake.account import Account
from core.intake.columns import parse_currency
from core.intake.numbers import grouped_or_decimal, scaled_amount
from core.intake.plausible import Plausible
from core.intake.text import quoted
from core.intake.units import KRONER, NOTHING, Stated, scale_name, split_amount
from core.intake.xlsxcells import Dressed
from core.messages import Message, msg

# Three decimals stay a fault: they may be a Dane's 512.217, typed into an English spreadsheet.
_CALCULATED = re.compile(r"-?(?![0-9]{1,3}[.,][0-9]{3}0$)[0-9]{1,15}[.,][0-9]{4,30}").fullmatch
_is_bare = re.compile(r"[-0-9., ]*").fullmatch
_is_grouped = re.compile(r"[0-9]+(?:[., ][0-9]{1,3})*").fullmatch
_has_decimal_point = re.compile(r"(?:[0-9]{4}|^0)\.[0-9]+$|\.(?:[0-9]{1,2}|[0-9]{4,})$").search
_has_one_group = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}").fullmatch
# R writes a million as 1e+06, Java ten million as 1.0E7, and Excel 123,456,789,012 as 1,23E+11.
_has_exponent = re.compile(r"-?[1-9](?:[.,][0-9]{1,20})?[eE]\+?0{0,2}(?:[3-9]|1[0-4])").fullmatch
_LOOKS_WHOLE = 10_000  # few write so large a number of thousands or millions
_OERE = Decimal("0.01")


class AmountColumn:
    """Rewrites each cell as the plain amount that it stands for, and accounts for what it did.

    `currency_at` is the place of the row's currency. `has_currency` is false for a kind of file whose
    rows have none of their own, such as prices, where the series decides.
    """

    def __init__(
        self,
        name: str,
        plausible: Plausible,
        units: tuple[Stated, Stated],
        *,
        currency_at: int | None,
        has_currency: bool,
        sheet: str | None,
        account: Account,
    ) -> None:
        self.name, self.plausible, self.sheet, self.account = name, plausible, sheet, account
        self.in_header, in_title = units
        self.power = (in_title.power if self.in_header.power is None else self.in_header.power) or 0
        self.currency = self.in_header.currency or in_title.currency
        self.currency_at = None if plausible.in_kroner else currency_at
        self.has_currency = has_currency or plausible.in_kroner
        # "1.250" thousands is read as grouped. These become faults if the table has decimal points.
        self.if_points_are_decimal: list[Problem] = []
        self.has_decimal_point = False
        # Whether a cell of nothing but digits can pass without a look.
        self.is_plain = not self.power and (
            self.currency is None or (self.currency == KRONER and self.currency_at is None)
        )

    def read(self, cell: str, row: int, cells: Sequence[str]) -> str:
        if not (text := cell.strip()) or (self.is_plain and type(cell) is str and _is_grouped(text)):
            return cell
        if _has_exponent(text):
            text = self._written_out(text, row)
        dress = cell if isinstance(cell, Dressed) else None
        if dress and dress.merged_from and not self.plausible.shared:
            message = msg(
                "One amount is merged over rows {first} and {row}. Unmerge it, and give each row its own.",
                first=dress.merged_from,
                row=row,
            )
            self.account.faults.append(self._at(row, message, "merged_amount"))
            return text
        number, in_text = (None if _is_bare(text) else split_amount(text)) or (text, NOTHING)
        in_format = dress.unit if dress else NOTHING
        if currency := in_text.currency or in_format.currency or self.currency:
            is_sure = currency in (in_text.currency, self.in_header.currency)
            self._check_currency(currency, row, cells, is_sure=is_sure)
        if power := self._power(text, row, in_text, dress):
            try:
                amount = scaled_amount(number, power, written=text)
            except InputError as error:
                self.account.faults.append(error.problems[0].at(field=self.name, row=row, source=self.sheet))
                return text
            if power == self.power and amount > max(self.plausible.high, _LOOKS_WHOLE * 10**power):
                message = msg(
                    "“{text}” is read as {amount:amount}, as the file says {scale}. Is it written in full?",
                    text=quoted(text),
                    amount=amount,
                    scale=scale_name(power),
                )
                self.account.remarks.append(self._at(row, message, "scaled_twice"))
            self.has_decimal_point |= bool(_has_decimal_point(number))
            if _has_one_group(number):
                doubt = grouped_or_decimal(text, amount).at(field=self.name, row=row, source=self.sheet)
                self.if_points_are_decimal.append(doubt)
            number = f"{amount:f}"
            if len(number.partition(".")[2]) == 3:
                number += "00"  # known to be decimals
        return self._rounded(number, row) if len(number) > 5 and _CALCULATED(number) else number

    def _power(self, text: str, row: int, in_text: Stated, dress: Dressed | None) -> int:
        """Return the power of ten to scale the cell by. The cell's own scale wins over the column's."""
        in_format, divided = (dress.unit, dress.divided) if dress else (NOTHING, 0)
        own = in_text.power if in_text.power is not None else in_format.power
        if self.power and own == 0 and not divided:
            message = msg(
                "The file says that amounts are in {scale}, but “{text}” names its own unit and is read "
                "as it stands.",
                scale=scale_name(self.power),
                text=quoted(text),
            )
            self.account.remarks.append(self._at(row, message, "two_scales"))
        # A format can divide the number for the eye, and then the cell holds more than it shows.
        power = max(0, (self.power if own is None else own) - divided)
        if power and in_format.power:
            message = msg("The cell's format says {scale}, so it is read as that.", scale=scale_name(power))
            self.account.remarks.append(self._at(row, message, "scaled_by_format"))
        self.account.powers[self.sheet] = max(self.account.powers[self.sheet], power if not own else 0)
        return power

    def _check_currency(self, stated: str, row: int, cells: Sequence[str], *, is_sure: bool) -> None:
        written = "" if self.currency_at is None else cells[self.currency_at].strip()
        try:
            read_as = parse_currency(written) if written else KRONER
        except InputError:
            return  # the fault of that cell
        if stated == read_as:
            return
        if not self.has_currency:
            message = msg("The amount is given in {stated}, and is not converted.", stated=stated)
        elif self.plausible.in_kroner:
            message = msg("The amount is given in {stated}, but must be in kroner.", stated=stated)
        else:
            message = msg(
                "The amount is given in {stated}, but the row's currency is {read_as}. Name the right one "
                "in a column “currency”.",
                stated=stated,
                read_as=read_as,
            )
        # A title or a format may be left from other use, and "(kr.)" is often said of a whole column.
        is_fault = self.has_currency and is_sure and stated != KRONER
        (self.account.faults if is_fault else self.account.remarks).append(self._at(row, message, "currency"))

    def _written_out(self, text: str, row: int) -> str:
        """Return a number without its exponent, with a warning if its last digits may have been lost."""
        amount = Decimal(text.replace(",", "."))
        if int(amount.as_tuple().exponent) > 0:
            message = msg(
                "“{text}” is read as {amount:amount}. Check that the program that saved the file has not "
                "rounded it.",
                text=quoted(text),
                amount=amount,
            )
            self.account.remarks.append(self._at(row, message, "exponent"))
        return f"{amount:f}"

    def _rounded(self, number: str, row: int) -> str:
        exact = Decimal(number.replace(",", "."))
        rounded = exact.quantize(_OERE, ROUND_HALF_UP)
        if abs(exact - rounded) > Decimal("1e-6"):  # less is the noise of binary floats
            message = msg(
                "The calculated amount “{text}” is rounded to {amount:amount}.",
                text=quoted(number),
                amount=rounded,
            )
            self.account.remarks.append(self._at(row, message, "rounded"))
        return f"{rounded:f}"

    def _at(self, row: int, message: Message, code: str) -> Problem:
        return Problem(message, code, self.name, row=row, source=self.sheet)
