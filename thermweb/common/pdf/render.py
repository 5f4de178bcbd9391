"""HTML to PDF. The renderer can reach our static files and the images that it is handed, and nothing else."""

import contextlib
import gc
import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string

from calculations.errors import InputError
from calculations.text import gettext_noop

from ..forms.images import media_type
from .faults import nothing_dropped
from .worker import Worker

BASE_URL = "https://assets.invalid/"  # only for resolving relative addresses; nothing is ever requested from it
MISSING_PANGO = """PDFs need the Pango library, which is not installed. Install it with one of:
  Debian, Ubuntu  sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora          sudo dnf install pango
  macOS           brew install pango
  Windows         pacman -S mingw-w64-x86_64-pango  (in MSYS2)"""

# Not `mimetypes`, which asks the system: a Windows registry can call a stylesheet text/plain.
MEDIA_TYPES = {
    ".css": "text/css",
    ".csv": "text/csv",
    ".jpeg": "image/jpeg",
    ".jpg": "image/jpeg",
    ".json": "application/json",
    ".lvm": "text/plain",
    ".ods": "application/vnd.oasis.opendocument.spreadsheet",
    ".pdf": "application/pdf",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".tsv": "text/tab-separated-values",
    ".txt": "text/plain",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
    ".xls": "application/vnd.ms-excel",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

# Pango's font maps are not safe across threads, so renderings take turns.
renderer = Worker()


@dataclass(frozen=True)
class Embedded:
    """A file attached to a PDF. `relationship` is PDF/A-3's: "Source" or "Data"."""

    name: str
    content: bytes
    relationship: str = "Source"


def load_weasyprint() -> Any:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # its own advice names no command
            import weasyprint
    except OSError:
        raise InputError(MISSING_PANGO) from None
    from . import painters  # it imports WeasyPrint

    painters.install()
    return weasyprint


def type_by_name(name: str) -> str:
    return MEDIA_TYPES.get(PurePosixPath(name).suffix.lower(), "application/octet-stream")


def asset(url: str, images: Mapping[str, bytes]) -> tuple[bytes, str]:
    """The content and media type behind `/static/PATH` or `/images/KEY`. Any other address is refused."""
    folder, _, name = url.removeprefix(BASE_URL).partition("/")
    if url.startswith(BASE_URL):
        if folder == "images" and name in images:
            return images[name], media_type(images[name])
        static = Path(settings.STATICFILES_DIRS[0]).resolve()
        if folder == "static" and (file := (static / name).resolve()).is_relative_to(static) and file.is_file():
            return file.read_bytes(), type_by_name(name)
    raise ValueError(f"{url} is not one of Thermweb's own assets")


def fetcher(images: Mapping[str, bytes]) -> Any:
    urls = load_weasyprint().urls

    class OwnAssets(urls.URLFetcher):  # type: ignore[name-defined]
        def fetch(self, url: str, headers: Any = None) -> Any:
            content, kind = asset(url, images)
            return urls.URLFetcherResponse(url, content, {"Content-Type": kind})

    return OwnAssets(fail_on_errors=True)  # a report that lacks its font or a photograph must not be issued


def lay_out(html: str, images: Mapping[str, bytes]) -> Any:
    """WeasyPrint's document, with its pages and boxes."""
    weasyprint = load_weasyprint()
    try:
        with nothing_dropped():
            return weasyprint.HTML(string=html, base_url=BASE_URL, url_fetcher=fetcher(images)).render()
    except weasyprint.urls.FatalURLFetchingError as error:  # not an Exception, so no caller would catch it
        raise OSError(str(error)) from error


def _finish(document: Any, pdf: Any) -> None:
    """Mends WeasyPrint's objects before they are written. No stylesheet would reach an image within an SVG."""
    for each in pdf.objects:
        if "Interpolate" in getattr(each, "extra", ()):
            each.extra["Interpolate"] = "false"  # PDF/A forbids true
        elif isinstance(each, dict) and each.get("Type") == "/Filespec":
            stream = pdf.objects[int(each["EF"]["F"].split()[0])]
            stream.extra["Subtype"] = "/" + type_by_name(each["UF"].string).replace("/", "#2f")
    if "AF" in pdf.catalog:
        pdf.catalog["AF"][:] = dict.fromkeys(pdf.catalog["AF"])  # it lists each attachment twice


def write(document: Any, embedded: Sequence[Embedded] = ()) -> bytes:
    """As PDF/A-3b."""
    attach = load_weasyprint().Attachment
    attachments = [
        attach(file_obj=io.BytesIO(each.content), name=each.name, description=each.name, relationship=each.relationship)
        for each in sorted(embedded, key=lambda each: each.name.encode())  # ISO 32000-1, 7.9.6
    ]
    with nothing_dropped():
        return bytes(document.write_pdf(pdf_variant="pdf/a-3b", attachments=attachments, finisher=_finish))


@contextlib.contextmanager
def _collecting_afterwards() -> Iterator[None]:
    """Every box lives until the PDF is written, so the garbage collector would walk through them all for nothing."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _pdf_of(html: str, images: Mapping[str, bytes], embedded: Sequence[Embedded], one_page: bool) -> bytes | None:
    """None where it must fit one page, and does not."""
    with _collecting_afterwards():
        document = lay_out(html, images)
        fits = not one_page or len(document.pages) == 1 or "annex" in document.pages[1].anchors
        return write(document, embedded) if fits else None


def render_pdf(
    template: str,
    context: Mapping[str, Any],
    *,
    images: Mapping[str, bytes] | None = None,
    embedded: Sequence[Embedded] = (),
    one_page: bool = False,
) -> bytes:
    """With `one_page`, the template is given ever higher levels of `squeeze` until all but its `#annex` fits."""
    for squeeze in range(5 if one_page else 1):
        html = render_to_string(template, {**context, "squeeze": squeeze})
        if content := renderer.run(_pdf_of, html, dict(images or {}), list(embedded), one_page):
            return content
    raise InputError(gettext_noop("the texts are too long for one page: shorten the names, addresses or remarks"))
