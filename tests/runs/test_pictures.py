"""Photographs and drawings, as phones and drawing offices hand them over."""

from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfWriter

from tests.cast import picture, signed_in
from tests.forms import errors
from thermweb.common.errors import RefusalError
from thermweb.common.forms.images import pictures_from
from thermweb.runs.drafts import attach_picture

HEIC = (Path(__file__).parents[1] / "fixtures/red-96x64.heic").read_bytes()


def drawing(*colours):
    output, (first, *others) = BytesIO(), [Image.new("RGB", (420, 297), colour) for colour in colours]
    first.save(output, "PDF", save_all=True, append_images=others)
    return output.getvalue()


def locked():
    writer, output = PdfWriter(BytesIO(drawing("red"))), BytesIO()
    writer.encrypt("a password")
    writer.write(output)
    return output.getvalue()


def upload(cast, run, files):
    sent = [SimpleUploadedFile(name, content) for name, content in files.items()]
    return signed_in(cast.operator).post(f"/tests/{run.pk}/pictures/", {"picture": sent})


def test_heic_and_each_page_of_a_pdf_become_images():
    images = [
        Image.open(BytesIO(each)) for data in (HEIC, drawing("lime", "blue")) for each in pictures_from(data, 840)
    ]
    assert [(each.format, each.size) for each in images] == [("JPEG", (96, 64)), *[("PNG", (840, 594))] * 2]
    for image, colour in zip(images, ((255, 0, 0), (0, 255, 0), (0, 0, 255)), strict=True):
        assert image.getpixel((40, 30)) == pytest.approx(colour, abs=6)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: b"Time,Ti1", "not a PNG, JPEG, WebP, HEIC or PDF"),
        (lambda: HEIC[:100], "not a PNG, JPEG, WebP, HEIC or PDF"),
        (lambda: drawing("red")[:200], "damaged"),
        (locked, "password"),
        (lambda: drawing(*["red"] * 25), "at most 24 pages"),
    ],
)
def test_what_cannot_be_read_is_refused(make, reason):
    with pytest.raises(RefusalError, match=reason):
        pictures_from(make(), 100)


def test_several_files_are_attached_at_once_or_not_at_all(cast):
    run, files = cast.draft(), {"door.png": picture(), "roof.heic": HEIC, "plan.pdf": drawing("lime", "blue")}
    assert "“notes.txt”: This is not" in errors(upload(cast, run, files | {"notes.txt": b"x"}))["__all__"]
    assert not run.pictures
    assert upload(cast, run, files).status_code == 302
    named = ["door.png", "roof.heic", "plan.pdf (1/2)", "plan.pdf (2/2)"]
    assert [each.caption or each.name for each in run.pictures] == named
    more = {f"{number}.png": picture((10 + number, 10)) for number in range(21)}
    assert "at most 24 pictures" in errors(upload(cast, run, more))["__all__"]
    assert len(run.pictures) == 4


def as_printed(image, kind="PNG"):
    image.save(output := BytesIO(), kind)
    return np.asarray(Image.open(BytesIO(pictures_from(output.getvalue(), 1600)[0])).convert("L"))


@pytest.mark.parametrize("mode", ["1", "P"])
def test_a_drawing_keeps_its_thin_lines(mode):
    paper = np.full((100, 4800), 255, np.uint8)
    paper[:, 20::46] = 0
    dark = as_printed(Image.fromarray(paper).convert(mode))[10] < 235
    assert np.count_nonzero(np.diff(dark.astype(int)) == 1) == 104


def test_sixteen_bits_of_grey_stay_grey():
    assert as_printed(Image.fromarray(np.full((50, 2000), 0x8080, np.uint16))).mean() == pytest.approx(128, abs=1)


def test_a_phones_64_megapixels_are_taken():
    assert as_printed(Image.new("L", (9248, 6936)), "JPEG").shape == (1200, 1600)


def test_a_pdfs_filled_in_fields_are_shown():
    form = b"""%PDF-1.4
1 0 obj<</Type/Catalog/Pages 2 0 R/AcroForm<</Fields[4 0 R]/NeedAppearances true/DR<</Font<</Helv 5 0 R>>>>>>>>endobj
2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj
3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 50]/Annots[4 0 R]>>endobj
4 0 obj<</Type/Annot/Subtype/Widget/FT/Tx/T(K)/V(0.37 W)/F 4/Rect[5 5 195 45]/DA(/Helv 30 Tf 0 g)>>endobj
5 0 obj<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>endobj
trailer<</Root 1 0 R>>"""
    assert (np.asarray(Image.open(BytesIO(pictures_from(form, 400)[0])).convert("L")) < 80).sum() > 500


def test_a_page_that_was_taken_out_of_a_form_keeps_its_fields():
    page = b"""%PDF-1.4
1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj
2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj
3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 50]/Annots[4 0 R]>>endobj
4 0 obj<</Type/Annot/Subtype/Widget/FT/Tx/T(K)/F 4/Rect[5 5 195 45]/AP<</N 5 0 R>>>>endobj
5 0 obj<</Subtype/Form/BBox[0 0 190 40]/Length 14>>stream
0 0 50 20 re f
endstream endobj
trailer<</Root 1 0 R>>"""
    assert (np.asarray(Image.open(BytesIO(pictures_from(page, 400)[0])).convert("L")) < 80).sum() > 3500


def test_the_same_picture_takes_a_new_caption(cast):
    run = cast.draft()
    for caption in ("Rear", "Front", ""):
        attach_picture(run=run, actor=cast.operator, name="a.png", content=picture(), caption=caption)
    assert [each.caption for each in run.files.all()] == ["Front"]
