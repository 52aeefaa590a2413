"""The form that chooses what a portfolio's page shows."""

import datetime
import re

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bonds.figures.repricing import newest_quoted_day
from bonds.importers.cells import parse_isin
from core.forms import ProblemForm, TypedField
from core.intake.dates import parse_date
from portfolios.engine.collateral import NATIONALBANKEN
from portfolios.holdings import haircuts
from portfolios.holdings.report import Question
from portfolios.indices.services import parse_index
from portfolios.indices.wording import TITLES


def parse_isins(text: str) -> list[str]:
    return [parse_isin(part) for part in re.split(r"[\s,;]+", text) if part]


def default_day() -> datetime.date:
    """Return the day of the newest prices, or today if there are none or they are later."""
    today = timezone.localdate()
    return min(newest_quoted_day() or today, today)


class QuestionForm(ProblemForm):
    field_names = {"from": "since"}

    date = TypedField(parse_date, label=_("Trade date"), required=False)
    since = TypedField(parse_date, label=_("Return from"), required=False)
    index = forms.ChoiceField(
        label=_("Compare with"),
        required=False,
        choices=lambda: [("", "–"), *((index.value, str(title)) for index, title in TITLES.items())],
    )
    bank = forms.ChoiceField(
        label=_("Central bank"), required=False, choices=lambda: [(bank, bank) for bank in haircuts.banks()]
    )
    hedge = TypedField(parse_isins, label=_("Hedge in (one or more ISINs)"), required=False, max_length=500)

    def question(self) -> Question:
        given = self.cleaned_data
        return Question(
            day=given["date"] or default_day(),
            since=given["since"],
            bank=given["bank"] or NATIONALBANKEN,
            hedges=given["hedge"] or (),
            index=parse_index(given["index"]) if given["index"] else None,
        )
