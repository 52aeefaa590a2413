from django.apps import AppConfig

from core.parameters import registry
from valuation.engine import parameters


class ValuationConfig(AppConfig):
    name = "valuation"

    def ready(self) -> None:
        registry.register(*parameters.ALL)
