"""Random gratings of period 1. Each takes a random.Random."""

import math

GOLD = {"model": "drude", "plasma": 4.6, "damping": 0.035833333333}


def between(rng, low, high):
    return round(rng.uniform(low, high), 4)


def random_metal(rng):
    """Its eps is below -4 up to k = 5."""
    return {"model": "drude", "plasma": between(rng, 12, 25),
            "damping": rng.choice([0, between(rng, 0.01, 0.3)])}


def random_dielectric(rng):
    return {"model": "constant", "n": between(rng, 1.3, 3),
            "k": rng.choice([0, 0, between(rng, 0.001, 0.05)])}


def random_slit(rng, narrowest):
    slit = {"center": between(rng, 0, 1)}
    width = between(rng, narrowest, narrowest + 0.3)
    shape = rng.random()
    if shape < 0.25:
        return {**slit, "top_width": width, "bottom_width": between(rng, width, width + 0.1)}
    return {**slit, "width": width, **({"corner_radius": 0.02} if shape < 0.35 else {})}


def random_slab(rng):
    """A spec with no task, and the largest k at which it stays cheap."""
    kind = rng.choice(["pec", "metal", "gold", "dielectric", "rods"])
    materials = {"glass": {"model": "constant", "n": between(rng, 1.2, 1.6)},
                 "metal": random_metal(rng), "gold": GOLD, "dielectric": random_dielectric(rng)}
    polarization = rng.choice(["Ez"] + ["Hz"] * (1 if kind in ("dielectric", "rods") else 5))
    thickness = between(rng, 0.4, 1.4)
    geometry = {"period": 1, "below": rng.choice(["vacuum", "vacuum", "glass", "glass", "pec"])}
    if kind == "rods":
        geometry["shapes"] = [{"type": "ellipse", "material": "dielectric",
                               "center": [between(rng, 0, 1), 0.45], "angle": between(rng, 0, 180),
                               "semi_axes": [between(rng, 0.15, 0.4), between(rng, 0.15, 0.4)]}]
    else:
        slit = random_slit(rng, 0.04 if polarization == "Hz" else 0.55)
        geometry["layers"] = [{"material": kind, "thickness": thickness, "slits": [slit]}]
        if rng.random() < 0.25:
            geometry["layers"].append({"material": "glass", "thickness": between(rng, 0.05, 0.4)})
    spec = {"length_unit": "none", "polarization": polarization, "materials": materials,
            "geometry": geometry}
    return spec, 1.6 if kind == "gold" and polarization == "Hz" else 5


def random_kappa(rng):
    """Often at, or a hair from, the zone's centre or edge."""
    hair = 10 ** rng.uniform(-9, -2)
    return rng.choice([0, math.pi, hair, math.pi - hair] + [between(rng, 0, math.pi)] * 6)


def random_search(rng):
    spec, reach = random_slab(rng)
    region = {"re": [between(rng, 0.15 * reach, 0.45 * reach), between(rng, 0.8 * reach, reach)],
              "im": [-between(rng, 0.04 * reach, 0.14 * reach), rng.choice([0, 0, 0.05])]}
    return {**spec, "kappa": random_kappa(rng), "region": region,
            "solver": {"tolerance": rng.choice([1e-4, 1e-5, 1e-6])}}


def random_stack(rng, polarization):
    """One to three plain layers, of which one may be a metal film."""
    materials = {"water": {"model": "constant", "n": 1.33}, "metal": random_metal(rng),
                 "glass": {"model": "constant", "n": between(rng, 1.4, 1.7),
                           "k": rng.choice([0, 0, 0.01])}}
    materials["metal"]["plasma"] += 3
    layers = []
    for name in ("first", "second")[:rng.randint(1, 2)]:
        materials[name] = random_dielectric(rng)
        layers.append({"material": name, "thickness": between(rng, 0.3, 0.8)})
    if rng.random() < 0.5:
        layers.insert(rng.randint(0, len(layers)),
                      {"material": "metal", "thickness": between(rng, 0.02, 0.1)})
    return {"length_unit": "none", "polarization": polarization, "materials": materials,
            "geometry": {"period": 1, "layers": layers, "above": rng.choice(["vacuum", "water"]),
                         "below": rng.choice(["vacuum", "glass", "glass", "metal", "pec"])}}
