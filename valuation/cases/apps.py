from django.apps import AppConfig


class CasesConfig(AppConfig):
    name = "valuation.cases"
    label = "cases"
