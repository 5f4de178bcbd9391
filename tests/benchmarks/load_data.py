"""Ten simulated years of one station, copied in SQL from the demonstration's first five approved tests.

Each copy has its own vehicle, snapshot, report, two certificates and audit entries, and every fifth has a log. The work
in hand is the same at any size. Copies share their originals' stored files, and their audit entries are not chained,
so `verify-audit` would fail.
"""

from datetime import timedelta

from django.db import connection, transaction
from django.db.models import F
from django.utils import timezone

from reports.models import Certificate, Document
from thermweb.operations.backups.rows import continue_ids
from thermweb.operations.demo import station
from thermweb.runs.models import Run, RunFile, Snapshot
from thermweb.runs.sheets.draft_figures import of_drafts_in
from thermweb.stations.models import AuditEntry, Client, Counter, Person
from thermweb.stations.search import search_text
from thermweb.vehicles.models import Appliance, Vehicle

FIRST = 1000  # the records of copy n have the id FIRST + n
WAITING, DRAFTS, VEHICLES_A_CLIENT = 60, 30, 20
LOGGED = 4  # copy n is of the logged test where n % 5 is this


def _copy(original, numbers, **changes):
    """One copy of the row for each n in `numbers`. `changes` are SQL, which may name the columns of `copies`."""
    meta, quote = original._meta, connection.ops.quote_name
    changes = {"id": f"{FIRST} + n", "creation_key": "NULL", "created_at": "moment", "updated_at": "moment"} | changes
    columns = [field.column for field in meta.concrete_fields]
    values = ", ".join(changes.get(name, f"t.{quote(name)}") for name in columns)
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {meta.db_table} ({', '.join(map(quote, columns))}) SELECT {values} "
            f"FROM {meta.db_table} t, copies WHERE t.id = {original.pk} AND {numbers}"
        )


def _copy_test(run, certificate, numbers, count):
    own, vehicle = f"{FIRST} + n", run.vehicle
    approved = f"{numbers} AND n <= {count - WAITING - DRAFTS}"
    draft, withdrawn = f"n > {count - DRAFTS}", "n % 101 = 0"
    plate, number = "'SIM-' || digits", "'SIM-' || era || '-' || digits"
    client, client_name = f"{FIRST} + client", "'client' || client_digits"
    names = search_text(vehicle.make, vehicle.body_make, vehicle.body_type)
    words = f"lower(replace({plate}, '-', '') || ' v' || digits || ' b' || digits || ' {names} ' || {client_name})"
    status = f"""CASE WHEN {draft} THEN 'draft' WHEN NOT ({approved}) THEN 'submitted'
        WHEN {withdrawn} THEN 'withdrawn' ELSE 'approved' END"""

    _copy(
        vehicle,
        numbers,
        registration=plate,
        body_number="'B' || digits",
        serial_number="'V' || digits",
        search=words,
        owner_id=client,
    )
    for appliance in vehicle.appliances.all():
        _copy(appliance, numbers, vehicle_id=own)
    _copy(
        run,
        numbers,
        vehicle_id=own,
        status=status,
        snapshot_id=f"CASE WHEN NOT {draft} THEN {own} END",
        tested_on="day",
        report_number=f"CASE WHEN {approved} THEN {number} ELSE '' END",
    )
    _copy(run.snapshot, f"{numbers} AND NOT {draft}", run_id=own)
    for log in run.logs:
        _copy(log, numbers, run_id=own)

    issued = {"vehicle_id": own, "equipment_number": plate, "valid_until": "lapses"}
    report = {
        "number": number,
        "search": f"lower(replace({number}, '-', '') || ' ' || t.mark || ' ') || {words}",
        "token": "'r' || n",
    }
    standing = f"CASE WHEN {withdrawn} THEN 'withdrawn' ELSE 'valid' END"
    _copy(run.report, approved, id=f"{FIRST} + 3 * n", run_id=own, status=standing, **issued, **report)
    subjects = [(vehicle, numbers, own), (run, numbers, own), (run.report, approved, f"{FIRST} + 3 * n")]
    for nth in (1, 2):
        ids = {"document_id": f"{FIRST} + 3 * n + {nth}", "report_id": f"{FIRST} + 3 * n"}
        names = {
            "number": f"'C{nth}-' || {number}",
            "search": f"'c{nth}' || {report['search']}",
            "token": f"'c{nth}' || n",
        }
        _copy(certificate.document, approved, id=ids["document_id"], rests_on_id=ids["report_id"], **issued, **names)
        _copy(certificate, approved, id=ids["document_id"], vehicle_id=own, **ids)
        subjects.append((certificate.document, approved, ids["document_id"]))

    entries = [
        (entry, which, subject_id)
        for record, which, subject_id in subjects
        for entry in AuditEntry.objects.filter(subject_type=record._meta.label_lower, subject_id=record.pk)[::-1]
    ]
    for place, (entry, which, subject_id) in enumerate(entries):
        sequence = f"{FIRST} + 30 * n + {place}"
        _copy(entry, which, id=sequence, sequence=sequence, subject_id=subject_id, at="moment")


def _number_the_copies(cursor, count):
    stamp, now = connection.ops.adapt_datetimefield_value, timezone.now()
    kind = "timestamptz" if connection.vendor == "postgresql" else "text"
    columns = (
        f"n integer, digits text, client integer, client_digits text, era text, moment {kind}, day date, lapses date"
    )
    cursor.execute(f"CREATE TEMPORARY TABLE copies ({columns})")

    def row(n):
        at, client = now - timedelta(days=3652) * (1 - n / count), 1 + (n - 1) % (count // VEHICLES_A_CLIENT)
        return (
            n,
            f"{n:06}",
            client,
            f"{client:04}",
            str(at.year),
            stamp(at),
            at.date(),
            at.date() + timedelta(days=2191),
        )

    cursor.executemany(f"INSERT INTO copies VALUES ({', '.join(['%s'] * 8)})", map(row, range(1, count + 1)))


def fill(count, users, password):
    """`count` tests, of which the last are drafts and those before them await review, and the people `user0`…"""
    station.load()
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET LOCAL session_replication_role = replica")  # no foreign key is checked
        _number_the_copies(cursor, count)
        _copy(Client.objects.earliest("pk"), f"n <= {count // VEHICLES_A_CLIENT}", name="'Client ' || client_digits")
        originals = list(Run.objects.filter(status=Run.Status.APPROVED).order_by("pk")[: LOGGED + 1])
        assert originals[LOGGED].logs
        certificate = Certificate.objects.filter(report=originals[LOGGED].report).first()
        for place, run in enumerate(originals):
            _copy_test(run, certificate, f"n % {len(originals)} = {place}", count)
        for model in (Client, Vehicle, Appliance, Run, Snapshot, RunFile, Document, Certificate, AuditEntry):
            continue_ids(model, 0)
        Counter.objects.filter(series="audit").update(value=F("value") + FIRST + 30 * (count + 1))

    roles = {"station": originals[0].station, "is_operator": True, "is_reviewer": True, "is_administrator": True}
    people = [Person(username=f"user{n}", name=f"User {n}", **roles) for n in range(users)]
    people[0].set_password(password)
    for person in people:
        person.password = people[0].password
        person.save()
    of_drafts_in(Run.objects.all())  # as for real drafts, whose result someone has seen
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            # The copies went in one original after another; a real table lies in the order of its ids.
            for model in (Vehicle, Run, Document):
                cursor.execute(f"CLUSTER {model._meta.db_table} USING {model._meta.db_table}_pkey")
            cursor.execute("VACUUM ANALYZE")
            cursor.execute("CHECKPOINT")
