"""Every page and document in a language that marks what it translates. Any other word of ours was left in English."""

import re
from datetime import date
from html.parser import HTMLParser

import pytest
from django.apps import apps
from django.db.models import CharField, TextField
from django.template.loader import render_to_string
from django.utils.translation import trans_real

from reports.documents import rendering
from tests.appliance_runs import efficiency, in_service
from tests.cast import signed_in
from tests.routes import all_routes
from thermweb.common.i18n.languages import document_languages
from thermweb.common.model_fields import JSONText
from thermweb.stations.forms import zone_choices
from thermweb.stations.models import AuditEntry, Person, Role

GAP = re.compile(r"%(\(\w+\))?[.\d]*[sdfr]|\{\w*\}")
MARKED = re.compile(r"⟦[^⟦⟧]*⟧")
WORD = re.compile(r"(?<![\w/.-])[A-Za-z][a-z]{2,}(?![\w/-]|\.\w)")
# The same in every language, or typed by the cast into a field that is stored as JSON.
NOT_OURS = (
    "Thermweb",
    "Aged foam",
    "Power (W)",
    "Fans (W)",
    "http://",
    "Simulated test: these readings come from a model and not from a real body",
    "Time,",
    "Temperature [°C] #",
    "Torn",
)
IN_THE_REGISTER = re.compile(r"Client|Haulier|Class|Registration|Test date|Report no\.|Built")  # as its import shows it
DJANGOS = ("True", "False", "Search")  # what its admin calls some icons
OURS = [AuditEntry._meta.get_field(name) for name in ("action", "record", "subject_type")]
CHANGES = re.compile(r'<ul class="changes">.*?</ul>')  # the audit trail's values are as they were stored
# Programmers' pages are in English, and so is the treaty's plate.
ENGLISH_ROUTES = ("api", "markings")


class Page(HTMLParser):
    """The text that a person sees or hears."""

    SPOKEN = frozenset({"alt", "title", "placeholder", "aria-label", "label", "data-confirm", "data-label"})
    VERBATIM = frozenset({"script", "style", "code", "pre", "textarea", "datalist"})

    def __init__(self, html):
        super().__init__()
        self.texts, self.within = [], None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.within = self.within or (tag if tag in self.VERBATIM else None)
        self.texts += [value for name, value in attributes if name in self.SPOKEN and value]

    def handle_endtag(self, tag):
        self.within = None if tag == self.within else self.within

    def handle_data(self, data):
        self.texts += [] if self.within else [data]


def unmarked(html):
    text, count = "\n".join(Page(html).texts), 1
    while count:
        text, count = MARKED.subn("\n", text)
    return {line.strip() for line in text.splitlines() if WORD.search(line)}


@pytest.fixture
def pseudo(monkeypatch):
    """In every language, a text is its English within marks. Its gaps stay outside, so what fills them is seen."""

    def marked(text):
        text = text.rpartition("\x04")[2]  # after its context
        return "⟦" + GAP.sub(r"⟧\g<0>⟦", text) + "⟧" if re.search("[A-Za-z]{2}", GAP.sub("", text)) else text

    catalogue = trans_real.DjangoTranslation
    monkeypatch.setattr(catalogue, "gettext", lambda self, text: marked(text))
    monkeypatch.setattr(catalogue, "ngettext", lambda self, one, many, count: marked(one if count == 1 else many))


def records():
    """Every text in the database, with its field."""
    for model in apps.get_models():
        if model._meta.app_label not in ("auth", "contenttypes", "sessions"):
            fields = [each for each in model._meta.concrete_fields if isinstance(each, CharField | TextField)]
            for row in model.objects.values_list(*(each.name for each in fields)) if fields else ():
                yield from zip(fields, map(str, row), strict=True)


def typed_texts():
    """A pattern for what people have put into the records, and the names that no language changes."""
    plain = (text for field, text in records() if not (field.choices or isinstance(field, JSONText) or field in OURS))
    texts = {*plain, *(name for _code, name in (*document_languages(), *zone_choices())), *NOT_OURS, *DJANGOS}
    texts = sorted((text for text in texts if WORD.search(text)), key=len, reverse=True)
    return re.compile("|".join(map(re.escape, texts)))


def english_in(shown):
    typed, left = typed_texts(), {}
    for where, html in shown.items():
        for line in unmarked(CHANGES.sub("", html)):
            rest = IN_THE_REGISTER.sub(" ", line) if where.startswith("/imports/") else line
            if WORD.search(typed.sub(" ", rest)):
                left.setdefault(line[:150], where)
    return [f"{where}: {line}" for line, where in left.items()]


@pytest.fixture
def shown(monkeypatch):
    """The HTML of each document that is made."""
    found, blank = {}, rendering.render_pdf

    def noting(template, context, **options):
        found[f"{template} ({len(found)})"] = render_to_string(template, context)
        return blank(template, context, **options)

    for module in ("reports.documents.rendering", "thermweb.worksheets.views"):
        monkeypatch.setattr(f"{module}.render_pdf", noting)
    return found


@pytest.mark.long
def test_nothing_is_shown_in_english_or_stored_in_a_translation(cast, pseudo, shown):
    routes = [each for each in all_routes(cast) if each.method == "GET" and not each.name.startswith(ENGLISH_ROUTES)]
    urls = [route.url for route in routes]
    vehicle = cast.vehicle(registration="COLD-1", built_on=date(2020, 1, 1))
    appliance = cast.appliance(vehicle)
    for run in (in_service(cast, vehicle, appliance), efficiency(cast, vehicle, appliance)):
        urls += [cast.report(run).get_absolute_url(), run.get_absolute_url()]
    reader = cast.person("everything", *Role)
    Person.objects.filter(pk=reader.pk).update(language="fr")
    client = signed_in(reader)
    for url in (*urls, "/nowhere/"):
        response = client.get(url)
        if response.get("Content-Type", "").startswith("text/html"):
            shown[url] = response.content.decode()
    assert len(shown) > 100
    stored = [f"{field} holds {text[:150]}" for field, text in records() if "⟦" in text]
    assert not (faults := english_in(shown) + stored), "\n".join(faults)
