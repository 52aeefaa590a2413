"""Settings for Django REST framework and the schema generator."""

REST_FRAMEWORK = {
    "DEFAULT_SCHEMA_CLASS": "api.openapi.operations.Operation",
    "UNAUTHENTICATED_USER": None,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Kontantvurdering",
    "VERSION": "1",
    "DESCRIPTION": "Conversion tables, cash values and bonds for a lender's own systems.\n\n"
    "Amounts, prices and rates are decimal strings, prices are per 100 of debt, and rates are in per cent. "
    "Unknown fields and parameters are errors. Answers may gain fields, so ignore those you do not know.",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    # Without the default hook, enums stay where they are used and get no generated names to keep.
    "POSTPROCESSING_HOOKS": ["api.openapi.sheets.add_components"],
}
