import pytest

from tests.cast import picture
from thermweb.common.drawing.charts import Chart, Line
from thermweb.common.errors import RefusalError
from thermweb.common.forms.images import for_print
from thermweb.common.pdf import render


def test_the_renderer_gets_our_assets_and_the_images_it_is_handed():
    assert render.asset(render.BASE_URL + "static/css/print.css", {})[1] == "text/css"
    assert render.asset(render.BASE_URL + "images/logo", {"logo": picture()}) == (picture(), "image/png")


@pytest.mark.parametrize("address", ["{own}static/../pyproject.toml", "{own}images/other", "{file}", "{own}x"])
def test_it_gets_nothing_else(address, tmp_path):
    (tmp_path / "own.png").write_bytes(picture())
    with pytest.raises(ValueError, match="own assets"):
        render.asset(address.format(own=render.BASE_URL, file=(tmp_path / "own.png").as_uri()), {})


def test_a_page_that_asks_for_a_local_file_is_not_rendered(tmp_path):
    (tmp_path / "own.png").write_bytes(picture())
    with pytest.raises(OSError, match=r"own\.png"):
        render.lay_out(f'<img src="{(tmp_path / "own.png").as_uri()}">', {})


def test_a_missing_pango_is_answered_with_the_command(monkeypatch):
    def without_pango(name, *args, original=__import__):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return original(name, *args)

    monkeypatch.setattr("builtins.__import__", without_pango)
    with pytest.raises(ValueError, match="apt-get install libpango"):
        render.load_weasyprint()


@pytest.mark.parametrize("content", [b"", b"<svg/>", picture()[:40]])
def test_what_is_no_image_is_refused(content):
    with pytest.raises(RefusalError, match="PNG, JPEG or WebP"):
        for_print(content, 100)


def test_a_line_ends_at_the_edge_of_the_scale():
    chart = Chart("K", [Line("K", [(0, 30), (1, 20), (2, 0), (3, 5)])], x_range=(0, 3), y_range=(0, 10))
    assert f'd="M{chart.x(1.5):.1f} {chart.y(10):.1f}L' in chart.render()
