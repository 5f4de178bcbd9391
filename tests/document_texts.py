"""The texts that documents print, to which the German and Italian catalogues are kept.

`python -m tests.document_texts` brings those catalogues up to date with the source.
"""

import ast
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import polib

ROOT = Path(__file__).parents[1]
LOCALE = ROOT / "thermweb" / "locale"
LANGUAGES = ("de", "it")
IN_ENGLISH = ("validation.html", "markings.html", "worksheet.html")
# The modules that word a document, or a note or a title that one prints.
MODULES = """
calculations/*.py calculations/appliances/*.py calculations/steady/*.py calculations/uncertainty/*.py
reports/documents/items.py reports/documents/rendering.py reports/models.py
thermweb/renewals/workflow.py thermweb/stations/rules/edition.py thermweb/stations/instruments/points.py
thermweb/runs/kinds/*.py thermweb/runs/kinds/*/*.py thermweb/runs/sheets/*.py thermweb/runs/templatetags/sheet.py
thermweb/runs/logs/positions.py thermweb/runs/logs/charts.py
thermweb/vehicles/bodies/*.py thermweb/vehicles/description.py thermweb/vehicles/facts.py thermweb/vehicles/models.py
thermweb/vehicles/templatetags/*.py thermweb/worksheets/advice.py thermweb/worksheets/walls.py
thermweb/worksheets/outcomes.py
"""
OF_PAGES = re.compile(r"forms\.py|views\.py|keys\.py|schema\.py|readiness\.py|feature_rows\.py|outlook\.py")


def _templates():
    found = [each for each in (ROOT / "templates" / "print").glob("*.html") if each.name not in IN_ENGLISH]
    found += [ROOT / "templates" / name for name in ("renewals/notice.html", "vehicles/bodies/surfaces.html")]
    found.append(ROOT / "templates/runs/kinds/multi_temperature/report.html")
    for path in found:
        named = (ROOT / "templates" / name for name in re.findall(r'include "([^"]+)"', path.read_text()))
        found += [each for each in named if each not in found]
    return found


class _WithoutPages(ast.NodeTransformer):
    """A refusal or a field's help is never printed."""

    def visit_Call(self, node):
        if getattr(node.func, "id", "") in ("InputError", "RefusalError"):
            return ast.Constant(None)
        node.keywords = [each for each in node.keywords if each.arg != "help_text"]
        return self.generic_visit(node)


def extracted(folder):
    """The catalogue that Django makes of all that is in a folder."""
    (folder / "locale").mkdir()
    environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    command = [sys.executable, "-m", "django", "makemessages", "-l", "de", "--no-location", "-v", "0"]
    subprocess.run(command, cwd=folder, env=environment, check=True)
    return polib.pofile(str(folder / "locale/de/LC_MESSAGES/django.po"))


def of_documents():
    modules = [path for pattern in MODULES.split() for path in sorted(ROOT.glob(pattern))]
    with tempfile.TemporaryDirectory() as name:
        for number, path in enumerate(each for each in modules if not OF_PAGES.search(each.name)):
            Path(name, f"{number:03}.py").write_text(ast.unparse(_WithoutPages().visit(ast.parse(path.read_text()))))
        for number, path in enumerate(sorted(_templates())):
            shutil.copy(path, Path(name, f"{number:03}.html"))
        return extracted(Path(name))


def main():
    texts = of_documents()
    for language in LANGUAGES:
        path = LOCALE / language / "LC_MESSAGES" / "django.po"
        catalogue = polib.pofile(str(path), wrapwidth=0)
        catalogue.merge(texts)
        catalogue[:] = sorted(
            (each for each in catalogue if not each.obsolete), key=lambda each: each.msgid_with_context
        )
        catalogue.save()


if __name__ == "__main__":
    main()
