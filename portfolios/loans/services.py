"""Answers a question about a loan, with the bond register at hand."""

import datetime
from typing import Any

from bonds.services import register
from portfolios.loans.questions.question import Answer, Question
from portfolios.loans.questions.register import Registered
from valuation.engine.basis import Observed


def _look_up(isin: str, day: datetime.date) -> Registered | None:
    found = register.look_up([isin], day).get(isin)
    if found is None:
        return None
    price = Observed(found.quote.price, found.quote.date) if found.quote else None
    return Registered(found.terms, price, found.coupon.coupon_pct if found.coupon else None)


def answer(question: Question, data: Any, *, typed: bool = False) -> Answer:
    """Work out the answer to a question, or raise InputError. Nothing is stored."""
    return question.answer(data, _look_up, typed=typed)
