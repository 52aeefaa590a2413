"""Erasing the answers that are kept for requests with an Idempotency-Key."""

import json
import re

from django.db import transaction

from api.models import StoredAnswer
from api.protocol import idempotency
from core.messages import msg
from valuation.batches.models import Batch
from valuation.cases.erasure.registry import Erasure, eraser

_SUBJECT = re.compile(r"/(valuations|jobs)/([0-9]+)/$")


@eraser("api_answers", msg("Stored API answers"))
@transaction.atomic
def erase_stored_answers(erasure: Erasure) -> int:
    """Those about the cases, and about a batch that is too old or no longer has the name given."""
    answers = StoredAnswer.objects.filter(institution=erasure.institution)
    names = dict(Batch.objects.filter(institution=erasure.institution).values_list("job", "file_name"))
    found = []
    for pk, location, created_at in answers.values_list("pk", "location", "created_at"):
        subject = _SUBJECT.search(location)
        if subject and subject[1] == "valuations":
            if int(subject[2]) in erasure.case_ids:
                found.append(pk)
        elif subject and erasure.before and created_at < erasure.before:
            found.append(pk)
        elif subject and not erasure.dry_run:
            given_name = json.loads(answers.get(pk=pk).body)["file_name"]
            if given_name != names.get(int(subject[2])):
                found.append(pk)
    for pk in () if erasure.dry_run else found:
        idempotency.forget(answers.get(pk=pk))
    return len(found)
