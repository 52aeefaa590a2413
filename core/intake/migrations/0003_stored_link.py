from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("intake", "0002_sender_and_create_series")]

    # Only the field's name changes. The column stays as it is.
    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.RenameField("import", "link", "stored_link"),
                migrations.AlterField(
                    "import", "stored_link", models.CharField(blank=True, db_column="link", max_length=255)
                ),
            ]
        )
    ]
