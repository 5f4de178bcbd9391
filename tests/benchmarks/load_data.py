"""Ten simulated years of one station on PostgreSQL, copied in SQL from the demonstration's first five approved tests.

Each copy has its own vehicle, snapshot, report and audit entries; the logged one also has its log and a certificate.
Copies share their originals' stored files, and their audit entries are not chained, so `verify-audit` would fail.
"""

from django.db import connection, transaction
from django.db.models import F

from reports.models import Certificate, Document
from thermweb.operations.backups.rows import continue_ids
from thermweb.operations.demo import station
from thermweb.runs.models import Run, RunFile, Snapshot
from thermweb.runs.sheets.draft_figures import of_drafts_in
from thermweb.stations.models import AuditEntry, Client, Counter, Person
from thermweb.stations.search import search_text
from thermweb.vehicles.models import Appliance, Vehicle

FIRST = 1000  # the records of copy n have the id FIRST + n
WAITING, DRAFTS, CLIENTS = 400, 100, 500
LOGGED = 4  # copy n is of the logged test where n % 5 is this


def _copy(original, numbers, **changes):
    """One copy of the row for each n in `numbers`. `changes` are SQL, in which `day` is the day of test n."""
    meta, quote = original._meta, connection.ops.quote_name
    changes = {"id": f"{FIRST} + n", "creation_key": "NULL", "created_at": "day", "updated_at": "day"} | changes
    columns = [field.column for field in meta.concrete_fields]
    values = ", ".join(changes.get(name, f"t.{quote(name)}") for name in columns)
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {meta.db_table} ({', '.join(map(quote, columns))}) SELECT {values} "
            f"FROM {meta.db_table} t, copies WHERE t.id = {original.pk} AND {numbers}"
        )


def _copy_test(run, numbers, count):
    own, vehicle = f"{FIRST} + n", run.vehicle
    approved = f"{numbers} AND n <= {count - WAITING - DRAFTS}"
    draft, withdrawn = f"n > {count - DRAFTS}", "n % 101 = 0"
    plate, number = "'SIM-' || lpad(n::text, 6, '0')", "'SIM-' || to_char(day, 'YYYY-') || lpad(n::text, 6, '0')"
    client, client_name = f"{FIRST} + 1 + n % {CLIENTS}", f"'client ' || lpad((1 + n % {CLIENTS})::text, 3, '0')"
    names = search_text(vehicle.make, vehicle.body_make, vehicle.body_type)
    words = f"lower(replace({plate}, '-', '') || ' {names} ' || replace({client_name}, ' ', ''))"
    status = f"""CASE WHEN {draft} THEN 'draft' WHEN NOT ({approved}) THEN 'submitted'
        WHEN {withdrawn} THEN 'withdrawn' ELSE 'approved' END"""

    _copy(vehicle, numbers, registration=plate, search=words, owner_id=client)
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

    issued = {"vehicle_id": own, "equipment_number": plate, "valid_until": "day + interval '6 years'"}
    report = {
        "number": number,
        "search": f"lower(replace({number}, '-', '') || ' ' || t.mark || ' ') || {words}",
        "token": "'r' || n",
    }
    standing = f"CASE WHEN {withdrawn} THEN 'withdrawn' ELSE 'valid' END"
    _copy(run.report, approved, id=f"{FIRST} + 2 * n", run_id=own, status=standing, **issued, **report)
    subjects = [(vehicle, numbers, own), (run, numbers, own), (run.report, approved, f"{FIRST} + 2 * n")]
    for certificate in Certificate.objects.filter(report=run.report):
        ids = {"document_id": f"{FIRST} + 2 * n + 1", "report_id": f"{FIRST} + 2 * n"}
        names = {"number": f"'C-' || {number}", "search": f"'c' || {report['search']}", "token": "'c' || n"}
        _copy(certificate.document, approved, id=ids["document_id"], rests_on_id=ids["report_id"], **issued, **names)
        _copy(certificate, approved, vehicle_id=own, **ids)
        subjects.append((certificate.document, approved, ids["document_id"]))

    entries = [
        (entry, which, subject_id)
        for record, which, subject_id in subjects
        for entry in AuditEntry.objects.filter(subject_type=record._meta.label_lower, subject_id=record.pk)[::-1]
    ]
    for place, (entry, which, subject_id) in enumerate(entries):
        sequence = f"{FIRST} + 20 * n + {place}"
        _copy(entry, which, id=sequence, sequence=sequence, subject_id=subject_id, at="day")


def fill(count, users, password):
    """`count` tests, of which the last are drafts and those before them await review, and the people `user0`…"""
    station.load()
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")  # no foreign key is checked
        cursor.execute(
            "CREATE TEMPORARY TABLE copies ON COMMIT DROP AS SELECT n, "
            f"now() - interval '10 years' * (1 - n / {count}.0) AS day FROM generate_series(1, {count}) n"
        )
        _copy(Client.objects.get(), f"n <= {CLIENTS}", name="'Client ' || lpad(n::text, 3, '0')")
        originals = list(Run.objects.filter(status=Run.Status.APPROVED).order_by("pk")[: LOGGED + 1])
        assert originals[LOGGED].logs
        for place, run in enumerate(originals):
            _copy_test(run, f"n % {len(originals)} = {place}", count)
        for model in (Client, Vehicle, Appliance, Run, Snapshot, RunFile, Document, Certificate, AuditEntry):
            continue_ids(model, 0)
        Counter.objects.filter(series="audit").update(value=F("value") + FIRST + 20 * (count + 1))

    roles = {"station": originals[0].station, "is_operator": True, "is_reviewer": True}
    people = [Person(username=f"user{n}", name=f"User {n}", **roles) for n in range(users)]
    people[0].set_password(password)
    for person in people:
        person.password = people[0].password
        person.save()
    with connection.cursor() as cursor:
        # The copies went in one original after another; a real table lies in the order of its ids.
        for model in (Vehicle, Run, Document):
            cursor.execute(f"CLUSTER {model._meta.db_table} USING {model._meta.db_table}_pkey")
        cursor.execute("VACUUM ANALYZE")
        of_drafts_in(Run.objects.all())  # as for real drafts, whose result someone has seen
        cursor.execute("CHECKPOINT")
