import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="HaircutSchedule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("bank", models.CharField(max_length=60, verbose_name="Central bank")),
                ("currency", models.CharField(max_length=3, verbose_name="Currency")),
                ("valid_from", models.DateField(verbose_name="Valid from")),
                ("bands", models.JSONField()),
            ],
            options={
                "verbose_name": "schedule of haircuts",
                "verbose_name_plural": "haircuts",
                "constraints": [
                    models.UniqueConstraint(
                        fields=("bank", "currency", "valid_from"), name="one_schedule_a_day"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Portfolio",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("uploaded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("holdings", models.JSONField()),
                ("stored_notices", models.JSONField(default=list)),
                (
                    "institution",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.institution",
                    ),
                ),
            ],
        ),
    ]
