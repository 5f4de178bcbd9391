"""What PDF/A-3b asks of the file's own objects, and what stops a PDF from being made."""

import logging
import mimetypes
import subprocess
from io import BytesIO

import pytest
from PIL import Image
from pypdf import PdfReader

from calculations.errors import InputError
from tests.cast import pdf_text, picture
from thermweb.common.pdf import render
from thermweb.common.pdf.faults import font_package

HEAD = '<link rel="stylesheet" href="/static/css/font.css"><body style="font-family: Thermweb Sans">'


def made(html, images=None, embedded=()):
    return render.write(render.lay_out(HEAD + html, images or {}), embedded)


def objects(content):
    reader = PdfReader(BytesIO(content))
    return [reader.get_object(number) for number in range(1, reader.trailer["/Size"])]


def test_no_image_is_interpolated():
    Image.new("RGBA", (8, 8), (0, 0, 0, 99)).save(translucent := BytesIO(), "PNG")
    images = {"logo": translucent.getvalue(), "photo": picture(kind="JPEG"), "drawn": picture()}
    drawing = '<svg width="50" height="50"><image href="/images/drawn" width="50" height="50"/></svg>'
    content = made(f'<img src="/images/logo"><img src="/images/photo">{drawing}', images)
    found = [each for each in objects(content) if isinstance(each, dict) and each.get("/Subtype") == "/Image"]
    assert [each["/Interpolate"].value for each in found] == [False] * 4  # the logo's mask is an image too


def test_attachments_are_sorted_typed_and_listed_once(monkeypatch):
    monkeypatch.setattr(mimetypes, "guess_type", lambda *args, **options: ("text/x-of-the-system", None))
    names = ["result.json", "журнал.csv", "case.json", "Z.XLSX", "log.tdms"]
    content = made("K", embedded=[render.Embedded(name, name.encode()) for name in names])
    root = PdfReader(BytesIO(content)).root_object
    tree = root["/Names"]["/EmbeddedFiles"]["/Names"]
    assert [key.original_bytes for key in tree[::2]] == sorted(name.encode() for name in names)
    types = {each["/UF"]: each["/EF"]["/F"]["/Subtype"] for each in tree[1::2]}
    assert types["case.json"] == "/application/json"
    assert types["журнал.csv"] == "/text/csv"
    assert types["Z.XLSX"].endswith("spreadsheetml.sheet")
    assert types["log.tdms"] == "/application/octet-stream"
    assert list(root["/AF"]) == tree[1::2]


def test_the_system_has_no_say_in_what_a_stylesheet_is(monkeypatch):
    monkeypatch.setattr(mimetypes, "guess_type", lambda *args, **options: ("text/plain", None))
    fonts = [each["/BaseFont"] for each in objects(made("K")) if isinstance(each, dict) and "/BaseFont" in each]
    assert fonts
    assert all("Thermweb-Sans" in name for name in fonts)


def test_latin_greek_and_cyrillic_are_printed():
    assert pdf_text(made("Élan λ Ж")) == "Élan λ Ж"


@pytest.mark.parametrize("html", ["<p>冷 Ltd</p>", '<svg width="50" height="50"><text y="20">冷</text></svg>'])
def test_a_letter_that_no_font_has_is_named_with_its_package(html):
    if subprocess.run(["fc-list", ":charset=51b7"], capture_output=True).stdout:
        pytest.skip("a Chinese font is installed")
    with pytest.raises(InputError, match=r"冷 \(U\+51B7\).*apt-get install fonts-noto-cjk"):
        made(html)


def test_what_is_no_letter_is_refused_without_a_package():
    with pytest.raises(InputError, match=r"U\+0378.*Retype"):
        made("a\u0378b")


@pytest.mark.parametrize(("letters", "package"), [("冷かカ한。", "cjk"), ("กकሀ", "core"), ("🚚⏰", "color-emoji")])
def test_each_script_has_its_package(letters, package):
    assert set(map(font_package, letters)) == {f"fonts-noto-{package}"}


@pytest.mark.parametrize(
    ("html", "fault"),
    [
        ('<p style="colour: red">K</p>', "colour"),
        ('<link rel="stylesheet" href="/static/icon.svg">', "Unsupported stylesheet type"),
        ('<img src="/images/cut">', "Failed to load image"),
        ("<style>@font-face { font-family: X; src: url(/static/icon.svg) }</style>", "Font-face"),
        ('<svg width="9" height="9"><circle r="4" opacity="half"/></svg>', "Failed to render SVG"),
    ],
)
def test_whatever_is_dropped_stops_the_pdf(html, fault):
    with pytest.raises(InputError, match=f"would be missing: .*{fault}"):
        made(html, {"cut": picture()[:20]})


def test_a_quiet_log_hides_no_fault(caplog):
    caplog.set_level(logging.CRITICAL, "weasyprint")
    with pytest.raises(InputError, match="colour"):
        made('<p style="colour: red">K</p>')


def test_a_missing_subsetter_stops_nothing(monkeypatch, caplog):
    render.load_weasyprint()
    monkeypatch.setattr("weasyprint.pdf.fonts.harfbuzz_subset", None)
    assert pdf_text(made("K")) == "K"
    assert "Using fontTools" in caplog.text
