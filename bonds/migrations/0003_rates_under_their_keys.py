"""Rates that were stored under one of their other names move to the key that the tables read."""

from typing import Any

from django.db import migrations

STORED_AS = {
    "LONG_BOND": (
        "LANG_RENTE",
        "DEN_LANGE_RENTE",
        "LANG_OBLIGATIONSRENTE",
        "DEN_LANGE_OBLIGATIONSRENTE",
        "LANG_REALKREDITRENTE",
        "LANG_RENTE_TIL_C_OG_CL",
        "LONG_RATE",
        "LONG_BOND_RATE",
        "THE_LONG_BOND_RATE",
        "LONG_RATE_FOR_C_AND_CL",
        "CRO30Y",
    ),
    "INDEX_REAL": (
        "REALRENTE",
        "REALRENTEN",
        "EFFEKTIV_REALRENTE",
        "REALRENTE_PAA_INDEKSOBLIGATIONER",
        "REALRENTE_TIL_AB_I_OG_C_I",
        "REAL_RATE",
        "REAL_YIELD_ON_INDEX_LINKED_BONDS",
        "REAL_RATE_FOR_AB_I_AND_C_I",
    ),
    "REFERENCE_AVERAGE": (
        "REFERENCERENTEGENNEMSNIT",
        "REFERENCEGENNEMSNIT",
    ),
    "FX_EUR": (
        "EUROKURS",
        "EUROKURSEN",
        "EURO_EXCHANGE_RATE",
    ),
    "EURSWAP10Y": (),
    "DESTR": (
        "DESNAA",
        "DESTR_REFERENCERENTE",
        "DESTR_REFERENCE_RATE",
    ),
    "CONSTRUCTION_COST": (
        "BYGGEOMKOSTNINGSINDEKS_FOR_BOLIGER",
        "BYGGEOMKOSTNINGSINDEKS",
        "BYG42",
        "BYG43",
        "CONSTRUCTION_COST_INDEX_FOR_DWELLINGS",
        "CONSTRUCTION_COST_INDEX",
    ),
} | {
    f"{name}{months}M": tuple(
        f"{name}_{months}_{unit}" for unit in ("MD", "MDR", "MAANED", "MAANEDER", "MONTH", "MONTHS")
    )
    for name in ("CIBOR", "EURIBOR", "CITA")
    for months in (1, 3, 6, 12)
}


def rename(apps: Any, schema_editor: Any) -> None:
    rates = apps.get_model("bonds", "Rate").objects.using(schema_editor.connection.alias)
    series = apps.get_model("bonds", "Series").objects.using(schema_editor.connection.alias)
    for key, others in STORED_AS.items():
        for other in others:
            # Where both have a value for a day, the key's is the one in use, and the other stays as it is.
            taken = rates.filter(series=key).values("date")
            rates.filter(series=other).exclude(date__in=taken).update(series=key)
        series.filter(reference__in=others).update(reference=key)


class Migration(migrations.Migration):
    dependencies = [("bonds", "0002_series_inferred")]

    operations = [migrations.RunPython(rename, migrations.RunPython.noop)]
