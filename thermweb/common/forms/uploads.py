"""Form fields for files. A browser forgets a chosen file with each page, so a form that comes back keeps it."""

from contextvars import ContextVar
from typing import Any, Protocol

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

KEPT, SENDER = "kept-", "sender"  # the start of the name of a field's tickets, and the name of its sender's pass


class Keeper(Protocol):
    """Keeps one person's files."""

    def sender(self) -> str:
        """What shows whose a form is after its login has expired."""

    def keep(self, upload: UploadedFile) -> str:
        """The ticket that brings the file back, when it is sent in the file's place."""


keeper: ContextVar[Keeper | None] = ContextVar("keeper", default=None)


class LostUpload(UploadedFile):
    """Stands for a file that is no longer kept, so that its form does not go through without it."""


class _BoundUpload(forms.BoundField):
    field: "UploadField"

    def _uploads(self) -> list[UploadedFile]:
        if not (self.form.is_bound and self.field.keep and keeper.get()):
            return []
        sent = self.data if isinstance(self.data, list) else [self.data]
        return [each for each in sent if each and 0 < (each.size or 0) <= self.field.megabytes * 10**6]

    def kept(self) -> dict[str, Any]:
        """For `forms/kept.html`. A lone file that its field refuses is not sent again unless it is ticked."""
        held, uploads = keeper.get(), self._uploads()
        return {
            "name": KEPT + self.html_name,
            "sender": held.sender() if held and self.field.keep else "",
            "files": [(upload, held.keep(upload)) for upload in uploads] if held else [],
            "ticked": len(uploads) > 1 or not self.errors,
        }

    def build_widget_attrs(self, attrs: Any, widget: Any = None) -> Any:
        built = super().build_widget_attrs(attrs, widget)
        return built | {"required": False} if self._uploads() else built


class UploadField(forms.FileField):
    """Refuses a file above `megabytes`; in the browser too, before it is sent. Without `keep`, it is never stored."""

    wide = True
    widget = forms.FileInput
    bound_field_class = _BoundUpload

    def __init__(self, *, megabytes: int, accept: str = "", keep: bool = True, **options: Any) -> None:
        self.megabytes, self.accept, self.keep = megabytes, accept, keep
        super().__init__(**{"required": False, "max_length": 200, **options})

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        attrs = {"data-max-bytes": self.megabytes * 10**6, "data-too-large": self._too_large()}
        return attrs | ({"accept": self.accept} if self.accept else {})

    def _too_large(self) -> str:
        return _("A file may be at most %(size)d MB.") % {"size": self.megabytes}

    def to_python(self, data: Any) -> Any:
        if isinstance(data, LostUpload):
            raise ValidationError(_("“%(name)s” is no longer kept. Attach it again."), params={"name": data.name})
        return super().to_python(data)

    def has_changed(self, initial: Any, data: Any) -> bool:
        return bool(data)

    def validate(self, value: UploadedFile | None) -> None:
        super().validate(value)
        if value and (value.size or 0) > self.megabytes * 10**6:
            raise ValidationError(self._too_large())


class PdfField(UploadField):
    """Gives the bytes of a whole PDF, or None."""

    MARGIN = 1024  # readers look for its first and last marks within so many bytes of its ends

    def __init__(self, **options: Any) -> None:
        super().__init__(accept=".pdf,application/pdf", **options)

    def clean(self, data: Any, initial: Any = None) -> bytes | None:
        if not (upload := super().clean(data, initial)):
            return None
        content: bytes = upload.read()
        if b"%PDF-" not in content[: self.MARGIN]:
            raise ValidationError(_("This file is not a PDF."))
        if b"%%EOF" not in content.rstrip(b"\0 \r\n")[-self.MARGIN :]:
            raise ValidationError(_("This PDF is cut short. Save or scan it again."))
        return content


class _ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class UploadsField(UploadField):
    widget = _ManyFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        one = super().clean
        return [cleaned for upload in data or [None] if (cleaned := one(upload))]
