import collections
import re

from tools import translations

PLACEHOLDER = re.compile(r"\{\w+(?::[^}]*)?\}|%\(\w+\)\w")


def test_every_text_has_danish():
    assert translations.missing([]) == []


def test_no_entry_is_unused():
    used = set(translations.used_texts()) | translations.released_texts()
    assert [english for english, _ in translations.catalogue_entries() if english not in used] == []


def test_a_text_has_one_translation():
    found = collections.defaultdict(set)
    for english, danish in translations.catalogue_entries():
        found[english].add(danish)
    assert {english: danish for english, danish in found.items() if len(danish) > 1} == {}


def test_danish_shows_the_same_values_as_english():
    assert [
        english
        for english, danish in translations.catalogue_entries()
        if set(PLACEHOLDER.findall(english)) != set(PLACEHOLDER.findall(danish))
    ] == []


def test_danish_has_its_own_quotation_marks():
    assert [danish for _, danish in translations.catalogue_entries() if "“" in danish] == []
