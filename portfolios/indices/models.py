"""The indices as they follow from the stored prices. All of it can be worked out again."""

from django.db import models

from portfolios.engine.membership import Verdict


class Change(models.Model):
    """The inputs have changed from this day on, and the indices have not caught up yet."""

    since = models.DateField()

    def __str__(self) -> str:
        return str(self.since)


class Rebalancing(models.Model):
    index = models.CharField(max_length=8)
    date = models.DateField()
    rows = models.JSONField()  # the fields of each Verdict, in order

    class Meta:
        constraints = [models.UniqueConstraint(name="one_rebalancing_a_day", fields=["index", "date"])]

    def __str__(self) -> str:
        return f"{self.index} {self.date}"

    @property
    def verdicts(self) -> list[Verdict]:
        return [Verdict(*row) for row in self.rows]


class IndexDay(models.Model):
    """One index on one trading day.

    The return is stored rather than the value, so that a correction leaves the days before it alone.
    """

    index = models.CharField(max_length=8)
    date = models.DateField(db_index=True)
    return_pct = models.FloatField(null=True)
    member_count = models.PositiveIntegerField()
    equal_weights = models.BooleanField(default=False)
    gaps = models.JSONField()  # the fields of each Gap, by its name
    # Model figures are costly, so they are worked out for the newest day and for those that are asked for.
    wants_figures = models.BooleanField(default=False)
    covered_pct = models.FloatField(null=True)  # of the market value; None until they are worked out
    duration = models.FloatField(null=True)
    oas_bp = models.FloatField(null=True)
    stored_notes = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_bond_index_day", fields=["index", "date"])]

    def __str__(self) -> str:
        return f"{self.index} {self.date}"
