"""Logos, photographs and drawings, made safe and small for a PDF."""

import threading
from io import BytesIO

from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from ..errors import RefusalError

MOST_PIXELS = 80_000_000  # a phone's 64 megapixels are a little more than that number
MOST_PAGES = 24

_UNREADABLE = (OSError, EOFError, ValueError, SyntaxError, RuntimeError, Image.DecompressionBombError)
PDFIUM = threading.Lock()  # it is not safe across threads


def for_print(data: bytes, longest_side: int) -> bytes:
    """Upright, on white and without metadata: a JPEG for a photograph, a PNG for a drawing."""
    try:
        return _converted(data, longest_side)
    except _UNREADABLE:
        raise RefusalError(_("This is not a PNG, JPEG or WebP image that can be read.")) from None


def pictures_from(data: bytes, longest_side: int) -> list[bytes]:
    """As `for_print` makes them: one of an image, and one of each page of a PDF."""
    try:
        return [_converted(data, longest_side)]
    except _UNREADABLE:
        if b"%PDF-" not in data[:1024]:
            raise RefusalError(_("This is not a PNG, JPEG, WebP, HEIC or PDF file that can be read.")) from None
    return _pages(data, longest_side)


def _converted(data: bytes, longest_side: int) -> bytes:
    formats = ["PNG", "JPEG", "WEBP"]
    if data[4:8] == b"ftyp":
        import pi_heif  # type: ignore[import-untyped]  # few files need it

        pi_heif.register_heif_opener()
        formats.append("HEIF")
    with Image.open(BytesIO(data), formats=formats) as original:
        if original.width * original.height > MOST_PIXELS:
            raise RefusalError(_("An image may have at most %(count)d megapixels.") % {"count": MOST_PIXELS // 10**6})
        kind = "PNG" if original.format == "PNG" else "JPEG"
        image = _in_shades(original)
        image.thumbnail((longest_side, longest_side))
        return _flattened(ImageOps.exif_transpose(image), kind)


def _in_shades(image: Image.Image) -> Image.Image:
    """Of eight bits. Pillow clips deeper ones to white, and shrinks a bitmap or a palette by dropping lines."""
    if image.mode.startswith("I"):
        return image.point(lambda value: value / 257).convert("L")
    if image.mode in ("1", "P"):
        return image.convert("RGBA" if image.has_transparency_data else "L" if image.mode == "1" else "RGB")
    return image


def _flattened(image: Image.Image, kind: str) -> bytes:
    translucent, flat, output = image.convert("RGBA"), Image.new("RGB", image.size, "white"), BytesIO()
    flat.paste(translucent, mask=translucent)
    flat.save(output, kind, quality=88)
    return output.getvalue()


def _pages(data: bytes, longest_side: int) -> list[bytes]:
    import pypdfium2  # few files need it

    with PDFIUM:
        try:
            document = pypdfium2.PdfDocument(data)
            try:
                if len(document) > MOST_PAGES:
                    raise RefusalError(_("A PDF may have at most %(count)d pages.") % {"count": MOST_PAGES})
                document.init_forms()  # or filled-in fields stay blank
                if not document.formenv:  # pages that were taken out of a form keep their fields
                    for page in document:
                        pypdfium2.raw.FPDFPage_Flatten(page, pypdfium2.raw.FLAT_NORMALDISPLAY)
                        page.close()
                pages = []
                for page in document:
                    bitmap = page.render(scale=(longest_side - 0.5) / max(page.get_size()))  # it rounds up
                    pages.append(_flattened(bitmap.to_pil(), "PNG"))
                    bitmap.close()
                return pages
            finally:
                document.close()
        except (pypdfium2.PdfiumError, ValueError):
            raise RefusalError(_("This PDF cannot be read: it is damaged, or needs a password.")) from None


def media_type(image: bytes) -> str:
    """Of an image that `for_print` made."""
    return "image/png" if image.startswith(b"\x89PNG") else "image/jpeg"
