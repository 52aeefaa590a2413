"""The page of loan calculations, and the same form in a dialog over a sheet."""

import contextlib
from collections.abc import Mapping
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from core.errors import InputError, Problem
from core.messages import Message, msg
from portfolios.loans import services
from portfolios.loans.lines import EditorLine
from portfolios.loans.questions import QUESTIONS, adjustable_rate
from portfolios.loans.questions.question import MOST_BONDS, Question
from portfolios.loans.questions.reading import read
from valuation.cases.views.common import Body, answers_in_json, officers_only
from valuation.engine.field_types import Field, Type


def _question(name: str) -> Question:
    if name not in QUESTIONS:
        raise Http404
    return QUESTIONS[name]


def _input(name: str, field: Field, text: str) -> dict[str, Any]:
    options: dict[str, Message | str] = {value: choice.label for value, choice in field.choices.items()}
    if field.type is Type.FLAG:
        options = {"yes": msg("Yes"), "no": msg("No")}
    if options and text:
        # A value that is not on the list is kept, so that the answer can say what is wrong with it.
        options.setdefault(text, text)
    numeric = field.type in (Type.AMOUNT, Type.PRICE, Type.COUPON)
    return {"name": name, "field": field, "text": text, "options": options.items(), "numeric": numeric}


def _form(question: Question, texts: Mapping[str, str]) -> dict[str, Any]:
    return {
        "question": question,
        "questions": QUESTIONS.values(),
        "groups": [
            (group.title, [_input(name, field, texts.get(name, "")) for name, field in group.fields.items()])
            for group in question.groups
        ],
        "bond_rows": range(1, MOST_BONDS + 1) if question.bond_fields else (),
    }


@require_safe
@officers_only
def page(request: HttpRequest, name: str = "cash-loan") -> HttpResponse:
    today = {"date": f"{timezone.localdate():%d-%m-%Y}"}
    return render(request, "loans/page.html", _form(_question(name), today))


def _line(body: Body) -> EditorLine:
    return EditorLine(body.get("line", dict), body.get("date", str))


@require_POST
@officers_only
@answers_in_json
def form_for_line(request: HttpRequest) -> dict[str, Any]:
    """Give the form that was asked for, or else the one that suits the line, with the line's figures."""
    body = Body(request)
    line = _line(body)
    question = QUESTIONS.get(body.get("question", str, "")) or line.likely_question()
    return {"html": render_to_string("loans/form.html", _form(question, line.inputs_for(question)))}


def _placed(problem: Problem, question: Question) -> dict[str, Any]:
    summary, missing = problem.message, problem.code == "missing"
    field = (question.bond_fields if problem.row else question.fields).get(problem.field or "")
    if field and not missing:
        summary = msg("{label}: {value}", label=field.label, value=summary)
    if problem.row:
        summary = msg("Bond {number}: {remark}", number=problem.row, remark=summary)
    input_id = f"loan-{problem.field}-{problem.row}" if problem.row else f"loan-{problem.field}"
    return {"input": field and input_id, "missing": missing, "summary": str(summary)}


def _bonds_to_show(question: Question, inputs: Mapping[str, Any]) -> int | None:
    with contextlib.suppress(InputError):
        dates = {name: inputs.get(name) for name in ("date", "months_to_reset")}
        return len(adjustable_rate.maturities(read(dates, question.fields, typed=True)))
    return None


@require_POST
@officers_only
@answers_in_json
def work_out(request: HttpRequest, name: str) -> dict[str, Any]:
    """Return the calculation's answer, or its faults, as HTML in JSON.

    Faults are an ordinary response here, as the form is sent while the user types.
    """
    question, body = _question(name), Body(request)
    inputs = body.get("inputs", dict)
    bonds = _bonds_to_show(question, inputs) if question.bond_fields else None
    try:
        answer = services.answer(question, inputs, typed=True)
    except InputError as error:
        problems = [_placed(problem, question) for problem in error.problems]
        context = {"problems": problems, "unfinished": all(problem["missing"] for problem in problems)}
        faulty = [problem["input"] for problem in problems if not problem["missing"]]
        return {"html": render_to_string("loans/problems.html", context), "faulty": faulty, "bonds": bonds}
    filling = _line(body).filled_in(answer) if body.get("on_sheet", bool, False) else None
    html = render_to_string(
        f"loans/{name}.html", {"answer": answer, "figures": answer.figures, "filling": filling}
    )
    return {"html": html, "line": filling and filling.texts, "bonds": bonds}
