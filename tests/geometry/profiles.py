"""Seeded random structures with profiles, in the styles of structures.py."""

from geometry.structures import NAMES, PERIOD, Dice, random_spec


def random_curve(dice):
    """The members of a curve, in periods."""
    if dice.once_in(2):
        amplitude = dice.choice((dice.length(0.1, 0.3), dice.length(-0.6, 0.6), dice.thin()))
        y = dice.choice((abs(amplitude), dice.length(0.1, 0.6), dice.length(0.1, 0.6)))
        return {"y": y, "amplitude": amplitude if abs(amplitude) > 2e-6 else 0,
                "center": dice.length(-1, 1)}
    first, floor = dice.length(-1, 1), dice.choice((0, 0.2))
    tenths = sorted(dice.sample(range(10), dice.randint(2, 8)))
    points = [[first + tenth / 10 + dice.length(0, 0.04), floor + dice.length(0, 0.3)]
              for tenth in tenths]
    dice.choice(points)[1] = floor + 0.4
    return {"points": points}


def raised(curve, height):
    if "points" in curve:
        return {"points": [[x, y + height] for x, y in curve["points"]]}
    return {**curve, "y": curve["y"] + height}


def in_nm(members):
    return {key: [[PERIOD * x, PERIOD * y] for x, y in value] if key == "points" else PERIOD * value
            for key, value in members.items()}


def random_profile_spec(style, seed):
    """One or two profiles, some of them coated, painted among the shapes of a random spec."""
    spec = random_spec(style, seed, most_shapes=2)
    dice = Dice(f"profile {style} {seed}", style)
    shapes = spec["geometry"]["shapes"]
    if dice.once_in(2):
        shapes.clear()
    for _ in range(dice.choice((1, 1, 2))):
        curve = random_curve(dice)
        drawn = [{**curve, "thickness": dice.length(0.1, 0.3)} if dice.once_in(3) else curve]
        if dice.once_in(3):
            coat = dice.choice((dice.thin(), dice.length(0.1, 0.2)))
            drawn.append({**raised(curve, coat), "thickness": coat})
        at = dice.randint(0, len(shapes))
        shapes[at:at] = [{"type": "profile", "material": dice.choice(NAMES), **in_nm(members)}
                         for members in drawn]
    return spec
