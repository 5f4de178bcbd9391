"""Logos, photographs and drawings, made safe and small for a PDF."""

from io import BytesIO

from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from .errors import RefusalError

MOST_PIXELS = 64_000_000


def for_print(data: bytes, longest_side: int) -> bytes:
    """Upright, on white and without metadata: a JPEG for a photograph, a PNG for a drawing."""
    try:
        with Image.open(BytesIO(data), formats=("PNG", "JPEG", "WEBP")) as original:
            if original.width * original.height > MOST_PIXELS:
                raise RefusalError(
                    _("An image may have at most %(count)d megapixels.") % {"count": MOST_PIXELS // 10**6}
                )
            kind = "PNG" if original.format == "PNG" else "JPEG"
            original.thumbnail((longest_side, longest_side))
            upright = ImageOps.exif_transpose(original).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise RefusalError(_("This is not a PNG, JPEG or WebP image that can be read.")) from None
    flat = Image.new("RGB", upright.size, "white")
    flat.paste(upright, mask=upright)
    output = BytesIO()
    flat.save(output, kind, quality=88)
    return output.getvalue()


def media_type(image: bytes) -> str:
    """Of an image that `for_print` made."""
    return "image/png" if image.startswith(b"\x89PNG") else "image/jpeg"
