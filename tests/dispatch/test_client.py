"""What a client is sent and shown, and that it is only its own."""

import zipfile
from datetime import date, timedelta
from io import BytesIO

import pytest
from django.test import Client as Browser

from reports.documents.issuing import withdraw
from reports.models import Document
from tests.batches.registers import confirmed, imported
from tests.cast import signed_in
from tests.dispatch.test_due import body_of
from tests.forms import send, words
from tests.renewals import visits
from tests.reports.test_real_bodies import set_up
from thermweb.dispatch import mailing
from thermweb.dispatch.links import make_link
from thermweb.dispatch.models import ClientLink
from thermweb.overview.merging import merge_clients
from thermweb.stations.models import Counter, Mail
from thermweb.stations.records.files import content_of
from thermweb.vehicles.services import client_named, save_client, save_vehicle


def link_for(cast, client):
    return "/fleet/" + make_link(client=client, name="Office", days=30, actor=cast.operator).split("/fleet/")[1]


def in_zip(response):
    archive = zipfile.ZipFile(BytesIO(response.getvalue()))
    return {name: archive.read(name) for name in archive.namelist()}


def add_contact(cast, client, name, **values):
    url = f"/clients/{client.pk}/contacts/new/"
    assert send(signed_in(cast.operator), url, name=name, email=f"{name}@example.org", **values).status_code == 302


def test_a_filtered_list_downloads_as_one_zip(cast, outsiders):
    report = cast.report()
    gone, kept = cast.certificate(report), cast.certificate(cast.report(cast.draft(cast.vehicle(registration="B/2"))))
    withdraw(document=gone, actor=cast.issuer, reason="Wrong")
    outsiders.certificate()
    assert in_zip(signed_in(cast.reader).get("/documents.zip?kind=certificate")) == {
        f"not-in-force/{gone} BOX-1.pdf": content_of(gone),
        f"certificates/{kept} B_2.pdf": content_of(kept),
    }


def test_past_its_limit_a_zip_is_refused_at_once(cast, monkeypatch):
    monkeypatch.setattr("reports.documents.archive.MOST_DOCUMENTS", 1)
    cast.certificate()
    assert signed_in(cast.reader).get("/documents.zip").status_code == 409


def test_no_link_token_or_number_reaches_another_clients_or_stations_records(cast, outsiders):
    mine, rival = (client_named(name=name, actor=cast.operator) for name in ("Test client", "Rival"))
    own = cast.certificate(cast.report(cast.draft(cast.vehicle(registration="MINE", body_number="M"))))
    cast.certificate(cast.report(cast.draft(cast.vehicle(registration="SECRET-1", owner=rival, submitter=mine))))
    bought = cast.certificate(cast.report(cast.draft(cast.vehicle(registration="BOUGHT", owner=rival)))).vehicle
    sold = cast.certificate(cast.report(cast.draft(cast.vehicle(registration="SECRET-2")))).vehicle
    for vehicle, owner in ((bought, mine), (sold, rival)):
        vehicle.refresh_from_db()
        vehicle.owner = owner
        save_vehicle(vehicle=vehicle, actor=cast.operator)
    outsiders.certificate(outsiders.report(outsiders.draft(outsiders.vehicle(registration="SECRET-3"))))
    rows = [
        f"{name};{owner};R-{owner.pk};2024-03-01;0,37;110;IR"
        for name, owner in (("LISTED 1", mine), ("SECRET-4", rival))
    ]
    source = imported(
        cast, "\n".join(["Registration;Owner;Report number;Test date;K;Mean surface;Class", *rows]).encode()
    )
    assert len(confirmed(cast, source, with_doubts=True)) == 2

    visitor, link = Browser(), link_for(cast, mine)
    page = words(visitor.get(link))
    assert [name for name in ("MINE", "BOUGHT", "LISTED") if name not in page] == []
    assert "SECRET" not in page and "Rival" not in page
    assert "SECRET" not in words(visitor.get(link + "?q=secret"))
    opened = {each for each in Document.objects.all() if visitor.get(f"{link}{each.pk}.pdf").status_code == 200}
    assert opened == {own, own.rests_on}
    assert sorted(in_zip(visitor.get(link + "documents.zip")).values()) == sorted(map(content_of, opened))
    token = link.split("/")[2]
    assert visitor.get(f"/v/{token}").status_code == visitor.get(f"/fleet/{own.token}/").status_code == 404
    assert visitor.get("/api/v1/documents", headers={"Authorization": f"Bearer {token}"}).status_code == 401
    # Both stations have a certificate of this number.
    for vehicle, expected in (("mine", f"/v/{own.token}"), ("SECRET-1", None), ("SECRET", None)):
        assert visitor.post("/v/", {"number": str(own), "vehicle": vehicle}).get("Location") == expected


def test_a_client_keeps_its_documents_when_it_is_renamed_or_merged(cast):
    document = cast.certificate()
    client = document.vehicle.owner
    client.name = "New name"
    save_client(client=client, actor=cast.operator)
    survivor = client_named(name="Holding", actor=cast.operator)
    assert "documents.zip" not in Browser().get(link_for(cast, survivor)).text
    link_for(cast, client)
    merge_clients(survivor=survivor, duplicate=client, actor=cast.operator)
    assert "private link, client" in words(signed_in(cast.reviewer).get("/station/audit/")).lower()
    assert Browser().get(f"{link_for(cast, survivor)}{document.pk}.pdf").status_code == 200
    assert list(signed_in(cast.reader).get("/clients/?q=new+name").context["page"]) == [survivor]


@pytest.mark.parametrize("end", ["expires", "is withdrawn"])
def test_a_link_ends(cast, end):
    document = cast.certificate()
    link, visitor = link_for(cast, document.vehicle.owner), Browser()
    ClientLink.objects.update(valid_until=date.today())
    assert visitor.get(link)["Cache-Control"] == "no-store" and visitor.get(link).status_code == 200
    if end == "expires":
        ClientLink.objects.update(valid_until=date.today() - timedelta(1))
    else:
        signed_in(cast.operator).post(f"/links/{ClientLink.objects.get().pk}/withdraw/")
    assert {visitor.get(link + rest).status_code for rest in ("", "documents.zip", f"{document.pk}.pdf")} == {404}


def test_a_jobs_documents_are_mailed_once_and_only_where_it_is_turned_on(cast, smtp, committing, monkeypatch):
    renewal = visits.signed(cast, visits.submitted(cast))
    client, url = signed_in(cast.operator), f"/jobs/{renewal.job_id}/mail/"
    add_contact(cast, renewal.job.client, "office")
    add_contact(cast, renewal.job.client, "workshop", gets_documents=None)
    assert client.post(url).status_code == 409
    set_up(cast, mails_documents=True, reply_address="desk@example.org")
    with committing():
        client.post(url)
        client.post(url)
    (message,), issued = smtp.messages, Document.objects.exclude(kind="outside")
    assert (message["To"], message["Reply-To"], len(issued)) == ("office@example.org", "desk@example.org", 3)
    assert sorted(each.get_content() for each in message.iter_attachments()) == sorted(map(content_of, issued))
    renewal.refresh_from_db()
    assert renewal.state == "sent"
    assert (
        len([name for name in in_zip(client.get(f"/jobs/{renewal.job_id}/documents.zip")) if "plates" not in name]) == 3
    )

    monkeypatch.setattr(mailing, "MOST_BYTES", 1)
    add_contact(cast, renewal.job.client, "late")
    with committing():
        client.post(url)
    assert [(each["To"], each["Subject"][-5:]) for each in smtp.messages[1:]] == [
        ("late@example.org", f"({n}/3)") for n in (1, 2, 3)
    ]


def test_waiting_mail_keeps_back_what_is_withdrawn_and_what_is_discarded_is_owed_again(cast, smtp, committing):
    renewal = visits.signed(cast, visits.submitted(cast))
    client, url = signed_in(cast.operator), f"/jobs/{renewal.job_id}/mail/"
    add_contact(cast, renewal.job.client, "office")
    set_up(cast, mails_documents=True)
    smtp.mood = "451 Try later"
    with committing():
        client.post(url)
    smtp.mood, certificate, mail = None, renewal.certificate.document, Mail.objects.exclude(error="").get()
    withdraw(document=certificate, actor=cast.issuer, reason="A wrong owner")
    client.post(f"/mail/{mail.pk}/retry/")
    page = words(client.get("/mail/"))
    assert not smtp.received and "no longer in force" in page and "It is no longer tried" in page
    client.post(f"/mail/{mail.pk}/discard/")
    with committing():
        client.post(url)
    names = [each.get_filename() for each in smtp.messages[0].iter_attachments()]
    assert len(names) == 2 and not any(str(certificate) in name for name in names)


def test_each_reminder_goes_once_in_the_clients_language(cast, smtp, committing, monkeypatch):
    def next_day():
        Counter.objects.filter(series="reminders").delete()
        with committing():
            mailing.send_reminders()
        return [each.get_content() for each in smtp.messages]

    monkeypatch.setattr(mailing, "REMINDING_HOUR", 0)
    client = body_of(cast, "SOON", 2).vehicle.owner
    body_of(cast, "LATER", 5)
    body_of(cast, "RIVALS", 2, owner=client_named(name="Rival", actor=cast.operator))
    send(signed_in(cast.operator), client.get_absolute_url(), language="fr")
    add_contact(cast, client, "office")
    assert next_day() == []
    set_up(cast, reminder_months=3)
    (first,) = next_day()
    assert "SOON" in first and not any(word in first for word in ("LATER", "RIVALS", "these vehicles"))
    assert next_day() == [first]
    set_up(cast, reminder_months=6)
    assert ["LATER" in each and "SOON" not in each for each in next_day()] == [False, True]
