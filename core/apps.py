from django.apps import AppConfig
from django.utils import translation

from core import messages


class DjangoTranslator(messages.Translator):
    def language(self) -> str:
        return "da" if (translation.get_language() or "en").startswith("da") else "en"

    def translate(self, text: str, language: str) -> str:
        with translation.override(language):
            return translation.gettext(text)


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        messages.use_translator(DjangoTranslator())
