import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import thermweb.common.model_fields


class Migration(migrations.Migration):
    dependencies = [
        ("stations", "0009_edition_and_report_options"),
    ]

    operations = [
        migrations.CreateModel(
            name="Guess",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("who", models.CharField(db_index=True, max_length=80)),
                ("at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
            ],
        ),
        migrations.AddField(
            model_name="auditentry",
            name="search",
            field=models.TextField(default=""),
        ),
        migrations.AddField(
            model_name="client",
            name="language",
            field=models.CharField(blank=True, max_length=20, verbose_name="Language"),
        ),
        migrations.AddField(
            model_name="person",
            name="code_secret",
            field=models.CharField(blank=True, editable=False, max_length=40, verbose_name="Second factor"),
        ),
        migrations.AddField(
            model_name="person",
            name="last_code_step",
            field=models.PositiveBigIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="person",
            name="recovery_codes",
            field=models.TextField(blank=True, editable=False),
        ),
        migrations.AddField(
            model_name="station",
            name="mails_documents",
            field=models.BooleanField(default=False, verbose_name="Offer to mail a job's documents to its client"),
        ),
        migrations.AddField(
            model_name="station",
            name="reminder_months",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="Blank means that no reminders are sent.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(12)],
                verbose_name="Remind clients so many months before a vehicle falls due",
            ),
        ),
        migrations.AddField(
            model_name="station",
            name="reply_address",
            field=models.EmailField(blank=True, max_length=254, verbose_name="Address for clients' replies"),
        ),
        migrations.AddField(
            model_name="station",
            name="requires_second_factor",
            field=models.BooleanField(
                default=False,
                help_text="Whoever has none is asked to set up an authenticator app before they can go on.",
                verbose_name="Reviewers, issuers and administrators need a second factor",
            ),
        ),
        migrations.CreateModel(
            name="Contact",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("creation_key", models.UUIDField(editable=False, null=True, unique=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("name", models.CharField(max_length=150, verbose_name="Name")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="Email")),
                ("phone", models.CharField(blank=True, max_length=40, verbose_name="Phone")),
                ("gets_documents", models.BooleanField(default=True, verbose_name="Gets the documents")),
                ("gets_reminders", models.BooleanField(default=True, verbose_name="Gets reminders of what falls due")),
                (
                    "client",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contacts",
                        to="stations.client",
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.station",
                    ),
                ),
            ],
            options={
                "verbose_name": "contact",
                "ordering": ["name", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Mail",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("address", models.CharField(max_length=254)),
                ("subject", models.TextField()),
                ("body", models.TextField()),
                ("attachments", thermweb.common.model_fields.JSONText(default=list)),
                ("message_id", models.CharField(max_length=300)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("next_try_at", models.DateTimeField(default=django.utils.timezone.now, null=True)),
                ("tries", models.PositiveSmallIntegerField(default=0)),
                ("error", models.TextField(blank=True)),
                ("sent_at", models.DateTimeField(null=True)),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="stations.station"
                    ),
                ),
            ],
            options={
                "verbose_name": "mail",
                "ordering": ["-pk"],
                "indexes": [
                    models.Index(condition=models.Q(("sent_at", None)), fields=["next_try_at"], name="unsent_mail"),
                    models.Index(fields=["station", "sent_at"], name="stations_ma_station_0db516_idx"),
                ],
            },
        ),
    ]
