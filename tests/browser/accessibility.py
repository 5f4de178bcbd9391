"""What axe-core finds on a page."""

from axe_playwright_python.sync_playwright import Axe

SCRIPT = Axe().axe_script
# The page words its own findings, since handing over axe-core's whole answer is slow.
SERIOUS = """axe.run({resultTypes: ['violations']}).then(({violations}) => violations
    .filter(({impact}) => ['serious', 'critical'].includes(impact))
    .map(({id, nodes}) => `${location.href}: ${id} at ${nodes[0].target}`))"""


def serious_faults(page):
    if not page.evaluate("'axe' in window"):
        page.evaluate(SCRIPT)
    return page.evaluate(SERIOUS)
