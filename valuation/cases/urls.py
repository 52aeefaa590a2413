from django.urls import path

from valuation.cases.views import acts, drafts, lists, pages, tools

app_name = "cases"

_REVISION = "<int:pk>/revisions/<int:number>/"

urlpatterns = [
    path("", lists.case_list, name="list"),
    path("superseded/", lists.superseded_list, name="superseded"),
    path("superseded.xlsx", lists.superseded_workbook, name="superseded_workbook"),
    path("new/", pages.new_case, name="new"),
    path("create/", drafts.create, name="create"),
    path("what-if/edition/", tools.other_edition, name="other_edition"),
    path("what-if/mortgage/", tools.reverse_question, name="reverse"),
    path("paste/", tools.paste, name="paste"),
    path("statement/", tools.statement, name="statement"),
    path("<int:pk>/", pages.case_page, name="case"),
    path("<int:pk>/save/", drafts.save, name="save"),
    path("<int:pk>/finalise/", drafts.finalise, name="finalise"),
    path("<int:pk>/discard/", drafts.discard, name="discard"),
    path("<int:pk>/revise/", pages.revise, name="revise"),
    path("<int:pk>/erase/", acts.erase, name="erase"),
    path(f"{_REVISION}decide/", acts.decide, name="decide"),
    path(_REVISION, pages.revision_page, name="revision"),
    path(f"{_REVISION}copy/", pages.copy_revision, name="copy"),
    path(f"{_REVISION}what-if/", tools.revision_under_other_edition, name="what_if"),
    path(f"{_REVISION}report.<slug:file_format>", pages.report, name="report"),
]
