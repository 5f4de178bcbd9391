"""The download of a register."""

from contextlib import ExitStack
from tempfile import TemporaryFile

from django.http import FileResponse, Http404
from django.utils import timezone
from django.views.decorators.http import require_safe

from thermweb.stations.access import Request

from .registers import REGISTERS, table
from .writers import WRITERS


@require_safe
def export(request: Request, register: str, extension: str) -> FileResponse:
    """The file is finished on disk before it is sent, so a failure cannot pass for a short register."""
    if register not in REGISTERS or extension not in WRITERS:
        raise Http404
    write, media_type = WRITERS[extension]
    with ExitStack() as on_failure:
        file = on_failure.enter_context(TemporaryFile())
        write(table(*REGISTERS[register](request)), file)
        on_failure.pop_all()  # the response closes it
    file.seek(0)
    name = f"{register}-{timezone.localdate()}.{extension}"
    return FileResponse(file, as_attachment=True, filename=name, content_type=media_type)
