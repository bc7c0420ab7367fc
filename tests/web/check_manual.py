"""The manual, as the server shows it."""

import re

from support import ROOT

SHOW_ALL = """
const [names, done] = arguments, view = document.getElementById("view");
import("./web/manual.js").then(async ({ showManual }) => {
  const found = {}, all = (selector, of) => [...view.querySelectorAll(selector)].map(of);
  for (const name of names) {
    await showManual(view, new AbortController().signal, name);
    found[name] = {
      anchors: all("[data-anchor]", (heading) => heading.dataset.anchor),
      links: all("a[href^='#']", (link) => link.getAttribute("href")),
      widths: all("img", (image) => image.naturalWidth),
      rows: all("tr", (row) => row.cells.length - row.closest("table").rows[0].cells.length),
    };
    all("pre, code", (code) => code.remove());
    found[name].prose = view.textContent;
  }
  done(found);
});"""


def test_every_page_shows_without_a_token_and_its_links_lead_somewhere(page, start_daemon):
    daemon = start_daemon("--base-path", "/lab")
    daemon.add_token("ada")
    page.open(f"{daemon.url}/lab/#/manual/server/previews")
    page.until(lambda: page.script("return scrollY"), "the heading")
    names = ["README", *(path.stem for path in ROOT.glob("docs/*.md"))]
    pages = page.driver.execute_async_script(SHOW_ALL, names)
    for name, found in pages.items():
        assert all(found["widths"]) and not any(found["rows"]), name
        assert re.findall(r".{0,30}(?:`|\]\(|\*\*|\|---).{0,30}", found["prose"]) == [], name
        for link in found["links"]:
            target, *anchor = link.split("/")[2:]
            assert set(anchor) <= set(pages[target]["anchors"]), (name, link)
