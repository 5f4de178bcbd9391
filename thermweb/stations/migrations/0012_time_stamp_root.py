from django.db import migrations, models

import thermweb.stations.pem


class Migration(migrations.Migration):
    dependencies = [
        ("stations", "0011_fold_the_trail"),
    ]

    operations = [
        migrations.AddField(
            model_name="station",
            name="time_stamp_root",
            field=models.TextField(
                blank=True,
                help_text="As PEM text. Only needed if the server does not send it.",
                max_length=20000,
                validators=[thermweb.stations.pem.only_certificates],
                verbose_name="Root certificate of the time-stamp server",
            ),
        ),
    ]
