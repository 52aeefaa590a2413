from django.db import migrations, models

import bonds.models.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="PublishedDrawing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("isin", models.CharField(max_length=12, verbose_name="ISIN")),
                ("date", models.DateField(db_index=True, verbose_name="Term date")),
                (
                    "drawn_pct",
                    bonds.models.fields.NumberField(decimal_places=8, max_digits=15, verbose_name="Drawn, %"),
                ),
                (
                    "price",
                    bonds.models.fields.NumberField(
                        blank=True, decimal_places=8, max_digits=15, null=True, verbose_name="Price"
                    ),
                ),
            ],
            options={
                "verbose_name": "published drawing",
                "verbose_name_plural": "published drawings",
                "constraints": [
                    models.UniqueConstraint(fields=("isin", "date"), name="one_drawing_a_term"),
                    models.CheckConstraint(
                        condition=models.Q(("drawn_pct__range", (0, 100))), name="drawn_share"
                    ),
                ],
            },
        ),
    ]
