"""The demonstration's logo, and a drawing of its simulated trailer."""

from io import BytesIO

from PIL import Image, ImageDraw, ImageFont

from thermweb.common.drawing.svg import ACCENT, INK, MUTED, PAPER, TINT, WARM

SCALE, FRONT, GROUND = 100, 140, 470  # pixels to a metre, and where the trailer stands


def _png(image: Image.Image) -> bytes:
    output = BytesIO()
    image.save(output, "PNG")
    return output.getvalue()


def logo() -> bytes:
    """A thermometer, and a word."""
    image = Image.new("RGB", (560, 200), PAPER)
    draw = ImageDraw.Draw(image)
    draw.rounded_rectangle((0, 0, 199, 199), 36, ACCENT)
    for inset, colour in ((0, PAPER), (11, WARM)):
        draw.rounded_rectangle((82 + inset, 24 + 4 * inset, 118 - inset, 140), 18 - inset, colour)
        draw.ellipse((66 + inset, 110 + inset, 134 - inset, 178 - inset), colour)
    draw.text((225, 100), "DEMO", ACCENT, ImageFont.load_default(108), "lm")
    return _png(image)


def trailer() -> bytes:
    """From the side, with its unit, its landing legs and three axles."""
    image = Image.new("RGB", (1600, 540), PAPER)
    draw = ImageDraw.Draw(image)

    def box(start: float, end: float, low: float, high: float) -> tuple[float, float, float, float]:
        return FRONT + SCALE * start, GROUND - SCALE * high, FRONT + SCALE * end, GROUND - SCALE * low

    draw.rectangle(box(0, 13.6, 1.15, 4.0), TINT, INK, 3)
    draw.rounded_rectangle(box(-0.55, 0, 1.8, 3.9), 14, PAPER, INK, 3)
    for part in (box(2.6, 13.4, 0.95, 1.15), box(2.9, 3.05, 0.05, 0.95), box(2.75, 3.2, 0, 0.06)):
        draw.rectangle(part, MUTED)
    for axle in (8.0, 9.3, 10.6):
        draw.ellipse(box(axle - 0.52, axle + 0.52, 0, 1.04), INK)
        draw.ellipse(box(axle - 0.25, axle + 0.25, 0.27, 0.77), TINT)
    draw.line((40, GROUND, 1560, GROUND), MUTED, 2)
    draw.text((FRONT + 680, GROUND - 258), "Simulated trailer", ACCENT, ImageFont.load_default(64), "mm")
    return _png(image)
