import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("reports", "0007_place_and_receipt"),
    ]

    operations = [
        migrations.AddField(
            model_name="certificate",
            name="answer",
            field=models.OneToOneField(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="answers",
                to="reports.outside",
                verbose_name="The authority's certificate",
            ),
        ),
        migrations.AddField(
            model_name="certificate",
            name="refused_with",
            field=models.TextField(blank=True, editable=False, verbose_name="The authority's reason for refusing it"),
        ),
        migrations.AddField(
            model_name="certificate",
            name="sent_on",
            field=models.DateField(editable=False, null=True, verbose_name="Sent to the authority on"),
        ),
    ]
