"""Gratings with stacks of plain layers, in which Fano has chains of elements and no triangles."""

from .aim import spread
from .lamellar import unusual_material, waveguide


def grating(rng):
    """A draft whose range holds a mode of a dielectric or a metal grating, and that grating."""
    eps, thickness, width = spread(rng, 3, 12), spread(rng, 0.15, 0.8), rng.uniform(0.15, 0.6)
    draft = waveguide(rng, 1 + (eps - 1) * (1 - width), thickness)
    if draft.chance(0.4):
        metal = rng.choice([draft.conductor(60, 1e4), draft.conductor(1e4, 1e8), "pec"])
        return draft, draft.layer(metal, spread(rng, 0.03, 0.3), draft.slit(width))
    return draft, draft.layer(draft.dielectric(eps, eps), thickness, draft.slit(width))


def finish(draft, pattern, draw_stack):
    rng = draft.rng
    place = rng.choice(["below", "below", "above", "both"])
    layers = [*(draw_stack()[::-1] if place != "below" else []), pattern,
              *(draw_stack() if place != "above" else [])]
    below = rng.choice([draft.cladding(), draft.cladding(), draft.dielectric(2, 4, lossy=1), "pec",
                        draft.conductor(60, 1e8)])
    return draft.finish(spread(rng, 8, 40), layers=layers, below=below, above=draft.cladding(1.8))


def bragg(rng):
    """Mirrors of up to eight periods, which may guide the higher orders."""
    draft, pattern = grating(rng)
    pair = [draft.layer(draft.dielectric(*eps), spread(rng, 0.03, 0.4))
            for eps in rng.sample([(1.5, 3), (3, 12)], 2)]
    return finish(draft, pattern, lambda: pair * rng.randint(3, 8))


def buried(rng):
    """A waveguide behind so thick a spacer that the grating may barely reach it."""
    draft, pattern = grating(rng)
    return finish(draft, pattern, lambda: [
        draft.layer(draft.dielectric(1, 2.5), spread(rng, 0.5, 6)),
        draft.layer(draft.dielectric(5, 30), spread(rng, 0.1, 0.6)),
        draft.layer(draft.dielectric(1.5, 4), spread(rng, 0.05, 1)),
        draft.layer(draft.dielectric(1.5, 12), spread(rng, 0.01, 0.3))])


def coated(rng):
    """Films of any material, down to a five-hundredth of the period."""
    draft, pattern = grating(rng)

    def film():
        kind = rng.choice(["dielectric"] * 4 + ["metal"] * 2 + ["unusual"])
        if kind == "dielectric":
            return draft.layer(draft.dielectric(1.5, 8), spread(rng, 0.005, 0.6))
        material = unusual_material(draft) if kind == "unusual" else draft.conductor(50, 1e6)
        return draft.layer(material, spread(rng, 0.002, 0.2))
    return finish(draft, pattern, lambda: [film() for _ in range(rng.randint(4, 7))])
