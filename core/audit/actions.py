"""What the log's actions are called on screen. One that is not listed shows its code."""

from django.utils.translation import gettext_lazy as _

LABELS = {
    "api_key.changed": _("API key changed"),
    "api_key.created": _("API key made"),
    "api_key.revoked": _("API key revoked"),
    "average.removed": _("Supplied average removed"),
    "batch.deleted": _("File of sheets deleted"),
    "batch.uploaded": _("File of sheets uploaded"),
    "case.created": _("Case made"),
    "case.draft_discarded": _("Draft of a case discarded"),
    "case.finalised": _("Case finalised"),
    "case.reopened": _("New revision of a case begun"),
    "edition.built": _("Edition built"),
    "edition.checked": _("Edition rebuilt and checked"),
    "edition.discarded": _("Draft discarded"),
    "edition.imported": _("Edition imported"),
    "edition.published": _("Edition published"),
    "edition.replaced": _("Draft replaced by a newer one"),
    "edition.returned": _("Sent back"),
    "edition.submitted": _("Sent to review"),
    "edition.superseded": _("Edition superseded"),
    "file.imported": _("File imported"),
    "institution.changed": _("Institution changed"),
    "institution.created": _("Institution made"),
    "job.dismissed": _("Failed job dismissed"),
    "job.retried": _("Job tried again"),
    "market_data.removed": _("Market data removed"),
    "market_data.typed": _("Market data typed in"),
    "parameter.added": _("Parameter value added"),
    "parameter.changed": _("Parameter value changed"),
    "parameter.removed": _("Parameter value removed"),
    "prepayment_parameters.added": _("Prepayment parameters added"),
    "prepayment_parameters.used": _("Prepayment parameters put in use"),
    "prepayment_parameters.withdrawn": _("Prepayment parameters withdrawn"),
    "publishing.second_required": _("A second publisher required"),
    "publishing.single_allowed": _("Publishing one's own editions allowed"),
    "quote.counted_again": _("Quote counted again"),
    "quote.left_out": _("Quote left out"),
    "user.changed": _("User changed"),
    "user.created": _("User made"),
    "user.locked_out": _("User locked out"),
    "user.password_set": _("Password changed"),
    "user.unlocked": _("User unlocked"),
}


def label(action: str) -> str:
    return str(LABELS.get(action, action))
