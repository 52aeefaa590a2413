from django.urls import path, re_path

from api.protocol.views import unknown_route
from api.routes import (
    batches,
    bonds,
    calculate,
    cover,
    description,
    editions,
    imports,
    notes,
    price,
    statements,
    valuations,
)

app_name = "api"

urlpatterns = [
    path("", description.front, name="front"),
    path("schema/", description.schema, name="schema"),
    path("docs/", description.docs, name="docs"),
    path("key/", description.OwnKey.as_view(), name="key"),
    path("editions/", editions.Editions.as_view(), name="editions"),
    path("editions/in-force/", editions.EditionInForce.as_view(), name="edition_in_force"),
    path("editions/<int:id>/", editions.OneEdition.as_view(), name="edition"),
    path("price/", price.Price.as_view(), name="price"),
    path("calculate/", calculate.Calculate.as_view(), name="calculate"),
    path("calculate/each/", calculate.CalculateEach.as_view(), name="calculate_each"),
    path("statements/", statements.Statements.as_view(), name="statements"),
    path("valuations/", valuations.Valuations.as_view(), name="valuations"),
    path("valuations/<int:id>/", valuations.OneValuation.as_view(), name="valuation"),
    path("valuations/<int:id>/revisions/", valuations.Revisions.as_view(), name="revisions"),
    path("valuations/<int:id>/erasure/", valuations.Erasure.as_view(), name="erasure"),
    path("batches/", batches.Batches.as_view(), name="batches"),
    path("jobs/<int:id>/", batches.OneJob.as_view(), name="job"),
    path("jobs/<int:id>/result/", batches.JobResult.as_view(), name="job_result"),
    path("imports/", imports.Imports.as_view(), name="imports"),
    path("bonds/", bonds.Bonds.as_view(), name="bonds"),
    path("bonds/<str:isin>/", bonds.OneBond.as_view(), name="bond"),
    path("bonds/<str:isin>/quotes/", bonds.Quotes.as_view(), name="quotes"),
    path("notes/", notes.Notes.as_view(), name="notes"),
    path("notes/<str:isin>/", notes.OneNote.as_view(), name="note"),
    path("cover/centres/", cover.Centres.as_view(), name="cover_centres"),
    path("cover/centres/<int:id>/", cover.OneCentre.as_view(), name="cover_centre"),
    path("cover/runs/", cover.Runs.as_view(), name="cover_runs"),
    path("cover/runs/<int:id>/", cover.OneRun.as_view(), name="cover_run"),
    path("cover/runs/<int:id>/loans/", cover.Loans.as_view(), name="cover_loans"),
    path("cover/runs/<int:id>/report/", cover.Report.as_view(), name="cover_report"),
    re_path(r"^(?P<rest>[\s\S]+)$", unknown_route, name="unknown"),
]
