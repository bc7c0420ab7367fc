"""What the form shows of shapes."""

import numpy as np

from support import example
from web.drafts import VALID, start_with


def test_groups_and_profiles_are_drawn_where_they_are(page, daemon, tmp_path):
    """The spline is through eight points of the cosine, which it follows to 0.2 %."""
    def height(x):
        return 400 + 100 * np.cos(2 * np.pi * (x - 150) / 800)

    shape = {"type": "profile", "material": "SiO2", "thickness": 50}
    page.open(daemon.url)
    page.find(VALID)
    start_with(page, tmp_path, {**example("gold-on-glass-bands"), "geometry": {
        "period": 800, "below": "glass",
        "layers": [{"repeat": 3, "layers": [{"material": "TiO2", "thickness": 30},
                                            {"material": "MgF2", "thickness": 40}]}],
        "shapes": [{**shape, "y": 400, "amplitude": 100, "center": 150},
                   {**shape, "points": [[x, height(x)] for x in range(150, 950, 100)]}]}})
    tried = [[x, height(x) + step] for x in (200, 430, 777, 910) for step in (1, -1, -49, -51)]
    *layers, cosine, spline = page.script("""
        return [...document.querySelectorAll("#cell g path[transform='translate(0 0)']")].map(
            (path) => [path.getBBox().y, arguments[0].map(
                ([x, y]) => path.isPointInFill(new DOMPoint(x, y)))])""", tried)
    assert [bottom for bottom, _ in layers] == [0, 40, 70, 110, 140, 180]
    assert cosine[1] == spline[1] == [False, True, True, False] * 4
