from django.apps import AppConfig


class BatchesConfig(AppConfig):
    name = "valuation.batches"
    label = "batches"
