"""Erasing the answers that are kept for requests with an Idempotency-Key."""

import json
import re

from django.db import transaction

from api.models import StoredAnswer
from api.protocol import idempotency
from core.messages import msg
from portfolios.cover.services import runs_of
from valuation.batches.naming import Names
from valuation.batches.services import batches_of
from valuation.cases.erasure.registry import Erasure, eraser

_SUBJECT = re.compile(r"/(?P<kind>valuations|jobs|cover/runs)/(?P<id>[0-9]+)/$")


@eraser("api_answers", msg("Stored API answers"))
@transaction.atomic
def erase_stored_answers(erasure: Erasure) -> int:
    """Erase the answers that are about the erased cases, or have one of their names in the key.

    Those about uploads go too, if the upload is too old or has lost its name.
    """
    answers = StoredAnswer.objects.filter(institution=erasure.institution)
    names = {
        "jobs": dict(batches_of(erasure.institution).values_list("job", "file_name")),
        "cover/runs": dict(runs_of(erasure.institution).values_list("pk", "book__file_name")),
    }
    found, erased = [], Names(erasure.names)
    for pk, key, location, created_at in answers.values_list("pk", "key", "location", "created_at"):
        subject = _SUBJECT.search(location)
        if location and erased.are_in(key):
            found.append(pk)
        elif subject and subject["kind"] == "valuations":
            if int(subject["id"]) in erasure.case_ids:
                found.append(pk)
        elif subject and erasure.before and created_at < erasure.before:
            found.append(pk)
        elif subject and not erasure.dry_run:
            given_name = json.loads(answers.get(pk=pk).body)["file_name"]
            if given_name != names[subject["kind"]].get(int(subject["id"])):
                found.append(pk)
    if not erasure.dry_run:
        for pk in found:
            idempotency.forget(answers.get(pk=pk))
    return len(found)
