"""What each calculation asks for, and how its answer fills in a line. The page and the API both follow it."""

from portfolios.loans.questions import adjustable_rate, cash_loan, redemption

QUESTIONS = {
    question.name: question
    for question in (cash_loan.QUESTION, adjustable_rate.QUESTION, redemption.QUESTION)
}
