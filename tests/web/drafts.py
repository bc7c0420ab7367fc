"""The spec that the form holds."""

import json

VALID = "#verdict[data-state=valid]"


def draft(page):
    return json.loads(page.script("return sessionStorage.getItem('fano-draft')"))


def start_with(page, folder, spec):
    """Open it as a file, in the form that is on the page."""
    path = folder / "spec.json"
    path.write_text(json.dumps({**spec, "name": folder.name}))
    page.find(".title input[type=file]").send_keys(str(path))
    page.until(lambda: draft(page).get("name") == folder.name, "the spec")
