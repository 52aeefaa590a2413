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
    """Those about the cases, and those that give a batch a name which it no longer has."""
    answers = StoredAnswer.objects.filter(institution=erasure.institution)
    names = dict(Batch.objects.filter(institution=erasure.institution).values_list("job", "file_name"))
    found = []
    for pk, location in answers.values_list("pk", "location"):
        subject = _SUBJECT.search(location)
        if subject and subject[1] == "valuations":
            found += [pk] * (int(subject[2]) in erasure.case_ids)
        elif subject:
            found += [pk] * (json.loads(answers.get(pk=pk).body)["file_name"] != names.get(int(subject[2])))
    for pk in () if erasure.dry_run else found:
        idempotency.forget(answers.get(pk=pk))
    return len(found)
