"""Our painters for SVG, against the pixels of WeasyPrint's own."""

import numpy as np
import pypdfium2
import pytest

from thermweb.common.drawing import svg
from thermweb.common.drawing.charts import Chart, Line
from thermweb.common.pdf import render

pytestmark = pytest.mark.real_pdf

HEAD = '<link rel="stylesheet" href="/static/css/font.css">'
LINES = [Line("Ti <1>", [(0, 1), (1, 3), (2, None), (3, 2), (4, 4)]), Line("Тe", [(0, 4), (4, 1)], svg.WARM)]


def pixels(html):
    page = pypdfium2.PdfDocument(render.write(render.lay_out(HEAD + html, {})))[0]
    return np.asarray(page.render(scale=1).to_pil().convert("L"), float)


def test_a_chart_is_painted_as_weasyprint_would(monkeypatch):
    weasyprint, chart = render.load_weasyprint(), Chart("K", LINES, "h").render()
    from weasyprint.svg.path import path
    from weasyprint.svg.text import text

    ours = pixels(chart)
    monkeypatch.setattr("thermweb.common.pdf.painters.install", lambda: None)
    monkeypatch.setitem(weasyprint.svg.TAGS, "text", text)
    monkeypatch.setitem(weasyprint.svg.TAGS, "path", path)
    theirs = pixels(chart)
    assert np.abs(ours - theirs).sum() < 0.03 * (255 - theirs).sum()


def test_only_several_lines_have_a_legend():
    assert Chart("K", LINES).render().count('class="legend"') == 2
    assert "Ti &lt;1&gt;" in Chart("K", LINES).render()
    assert "legend" not in Chart("K", LINES[:1]).render()
