from django.db import migrations, models


def note_stored_prices(apps, schema_editor):
    """Prices from before there were indices count as a change."""
    if first := apps.get_model("bonds", "Quote").objects.order_by("date").first():
        apps.get_model("indices", "Change").objects.create(since=first.date)


class Migration(migrations.Migration):
    initial = True

    dependencies = [("bonds", "0001_initial")]

    operations = [
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("since", models.DateField()),
            ],
        ),
        migrations.CreateModel(
            name="IndexDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("index", models.CharField(max_length=8)),
                ("date", models.DateField(db_index=True)),
                ("return_pct", models.FloatField(null=True)),
                ("member_count", models.PositiveIntegerField()),
                ("equal_weights", models.BooleanField(default=False)),
                ("gaps", models.JSONField()),
                ("wants_figures", models.BooleanField(default=False)),
                ("covered_pct", models.FloatField(null=True)),
                ("duration", models.FloatField(null=True)),
                ("oas_bp", models.FloatField(null=True)),
                ("stored_notes", models.JSONField(default=list)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("index", "date"), name="one_bond_index_day")],
            },
        ),
        migrations.CreateModel(
            name="Rebalancing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("index", models.CharField(max_length=8)),
                ("date", models.DateField()),
                ("rows", models.JSONField()),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("index", "date"), name="one_rebalancing_a_day")
                ],
            },
        ),
        migrations.RunPython(note_stored_prices, migrations.RunPython.noop),
    ]
