from bonds.figures import implied
from bonds.figures.management.commands import estimate_prepayments


class Command(estimate_prepayments.Command):
    help = "Fit a prepayment parameter set to a day's prices, so that the OAS is smooth across coupons."
    job = implied.JOB
    date_help = "The day of the prices, and the day that the set is valid from."
