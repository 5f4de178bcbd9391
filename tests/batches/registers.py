"""Simulated registers, and short ways to import them."""

from io import BytesIO

import xlsxwriter
from django.utils import timezone

from tests.reports.evidence import ago
from thermweb.batches.register_import import confirming, services
from thermweb.batches.register_import.plan import plan_of
from thermweb.batches.register_import.tables import read

HEADINGS = "Registration;VIN;Client;Built;Report no.;Test date;K;Class;Si;Se"


def row(plate="ZZ-A 1", vin="SIM001", number="R-1", on=None, k="0,36", mark="IR", client="Haulier", built="", si=100):
    return f"{plate};{vin};{client};{built};{number};{on or ago(5)};{k};{mark};{si};121"


def csv(*rows, headings=HEADINGS, encoding="utf-8"):
    return "\r\n".join([headings, *rows]).encode(encoding)


def many(count):
    """Two reports for each vehicle, and twenty vehicles for each client."""

    def nth(n):
        vehicle, (years, k) = n // 2 + 1, [(8, "0,34"), (2, "0,38")][n % 2]
        return row(f"ZZ-A {vehicle}", f"SIM{vehicle:014}", f"R-{n}", ago(years), k, client=f"Haulier {n // 40}")

    return csv(*map(nth, range(count)))


def xlsx(**sheets):
    output = BytesIO()
    with xlsxwriter.Workbook(output, {"default_date_format": "dd.mm.yyyy", "in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, cells in enumerate(rows):
                sheet.write_row(number, 0, cells)
    return output.getvalue()


def plan(cast, content, date_order=""):
    return plan_of(cast.station, read(content), date_order)


def uploaded(cast, content, actor=None, name="register.csv"):
    return services.upload(station=cast.station, actor=actor or cast.operator, name=name, content=content)


def imported(cast, content, actor=None):
    source = uploaded(cast, content, actor)
    list(services.carry_out(source=source, actor=actor or cast.operator))
    source.refresh_from_db()
    return source


def confirmed(cast, source, actor=None, with_doubts=False):
    order, documents, after = confirming.Order(source, timezone.now(), with_doubts), [], 0
    while after is not None:
        some, after = confirming.confirm_some(order=order, actor=actor or cast.reviewer, after=after)
        documents += some
    return documents


def register_import(cast, name, finish):
    """With one good row and one that is refused."""
    content = csv(row(f"{name} {finish + 7}", client=name), row("ZZ-B 2", "SIM002", "R-2", k="0,5"))
    return imported(cast, content) if finish else uploaded(cast, content, name=f"{name}.csv")
