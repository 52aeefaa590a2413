"""The prepayment parameters as people read and type them."""

from typing import NamedTuple

from bonds.figures.models import ParameterSet
from core import formats
from core.messages import Message, active_language, msg


class Field(NamedTuple):
    label: Message
    scale: int  # what is shown, per unit of the model's
    low: int
    high: int


FIELDS = {
    "tax_rate": Field(msg("Tax value of interest, %"), 100, 0, 99),
    "fixed_cost": Field(msg("Fixed costs"), 1, 0, 10**7),
    "proportional_cost": Field(msg("Proportional costs, % of the debt"), 100, 0, 20),
    "refinancing_spread": Field(
        msg("A new loan's spread over the curve where no series gives it, points"), 100, -5, 10
    ),
    "required_gain": Field(msg("Mean required gain, %"), 100, -50, 100),
    "required_gain_per_year": Field(msg("Its rise for each year left, points"), 100, 0, 5),
    "required_gain_per_slope": Field(msg("Its fall for each point of slope, points"), 1, 0, 20),
    "gain_deviation": Field(msg("Deviation of the required gain, points"), 100, 0, 50),
    "lowest_gain": Field(msg("Lowest gain at which anyone prepays, %"), 100, -50, 50),
}


class Shown(NamedTuple):
    label: Message
    value: str
    error: str


def rows_of(chosen: ParameterSet) -> list[Shown]:
    """Return each parameter, with its standard error where it was estimated."""
    errors = chosen.estimate["standard_errors"] if chosen.estimate else {}

    def shown(label: Message, name: str, value: float | None, scale: int) -> Shown:
        value_text, error_text = (
            "" if number is None else formats.number(round(float(number) * scale, 4), active_language())
            for number in (value, errors.get(name))
        )
        return Shown(label, value_text or "–", error_text)

    parameters = chosen.parameters
    rows = [
        shown(field.label, name, getattr(parameters, name), field.scale) for name, field in FIELDS.items()
    ]
    for index, (size, share) in enumerate(zip(parameters.loan_sizes, parameters.size_shares, strict=True)):
        label = msg("Most that prepays in a term among loans of {size:amount}, %", size=size)
        rows.append(shown(label, f"size_share_{index}", share, 100))
    return [
        *rows,
        shown(msg("Loan size where there is no debtor distribution"), "", chosen.stand_in_loan_size, 1),
    ]
