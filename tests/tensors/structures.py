"""Random structures with tensors, of period 1, and the maps that turn one into its equal."""

import copy
import math
from random import Random
from typing import Any

import numpy as np

from physics.structures import between

from .maxwell import Spec


def number(z: complex) -> Spec:
    return {"re": z.real, "im": z.imag}


def gyrotropic(eps: Any, g: complex) -> Spec:
    return {"model": "tensor", "xx": eps, "yy": eps, "zz": eps, "xy": number(1j * g),
            "yx": number(-1j * g)}


def random_tensor(rng: Random, materials: Spec, name: str, kinds: str) -> str:
    """Add one of these kinds: crystal, gyrotropic, both, lossy, dispersive, metal, hyperbolic."""
    kind = rng.choice(kinds)
    tensor: Spec = {"model": "tensor",
                    "angle": rng.choice([0, 90, between(rng, -90, 90)] * 2 + [45]),
                    **{key: between(rng, 1.5, 6) for key in ("xx", "yy", "zz")}}
    g: complex = between(rng, -1, 1) if kind == "g" or (kind != "c" and rng.random() < 0.6) else 0
    if kind == "g":
        tensor["yy"] = tensor["xx"]
    if kind in "lh":
        loss = between(rng, 0.02, 0.4) * (kind == "l" or rng.random() < 0.7)
        if kind == "h":  # with its cone along the layers, a plane wave is too short for a mesh
            tensor.update(xx=-tensor["xx"], angle=rng.choice([0, 90]) + rng.choice([0, 15]))
        for key in ("xx", "yy", "zz"):
            tensor[key] = number(tensor[key] + 1j * loss * between(rng, 1, 2))
        g = g and g + 1j * loss * between(rng, -1, 1)
    for key in ("xx", "yy", "zz") if kind in "dm" else ():
        materials[f"{name}-{key}"] = (
            {"model": "drude", "plasma": between(rng, 15, 25), "damping": between(rng, 0, 0.3)}
            if kind == "m" else
            {"model": "lorentz_drude", "eps_inf": tensor[key], "oscillators": [
                {"delta_eps": between(rng, 0.1, 1), "frequency": between(rng, 8, 12),
                 "damping": 0}]})
        tensor[key] = f"{name}-{key}"
    materials[name] = {**tensor, "xy": number(1j * g), "yx": number(-1j * g)}
    return name


def random_stack(rng: Random, hyperbolic: bool) -> Spec:
    """One to three layers. Each half-space may be a tensor too."""
    materials: Spec = {"glass": {"model": "constant", "n": between(rng, 1.3, 2)}}
    more = "hh" * hyperbolic
    layers = []
    for i in range(rng.randint(1, 3)):
        name = "glass" if i and rng.random() < 0.3 else random_tensor(
            rng, materials, f"t{i}", "cgbbldm" + more)
        metal = "plasma" in materials.get(f"{name}-xx", {})
        layers.append({"material": name, "thickness": between(rng, 0.03, 0.1) if metal
                       else between(rng, 0.1, 0.9)})
    above = random_tensor(rng, materials, "top", "cgbd") if rng.random() < 0.4 else "vacuum"
    below = (random_tensor(rng, materials, "base", "cgbldm" + more) if rng.random() < 0.6
             else rng.choice(["vacuum", "glass", "pec"]))
    return {"length_unit": "none", "polarization": rng.choice(["Hz"] * 5 + ["Ez"]),
            "materials": materials,
            "geometry": {"period": 1, "above": above, "below": below, "layers": layers}}


def random_shape(rng: Random, material: str, bottom: float) -> Spec:
    """A trapezoid that rests on `bottom`, or an ellipse above it."""
    x, width, height = between(rng, 0, 1), between(rng, 0.15, 0.33), between(rng, 0.2, 0.6)
    if rng.random() < 0.2:
        return {"type": "ellipse", "material": material, "center": [x, bottom + 0.4],
                "semi_axes": [width, height / 2], "angle": between(rng, 0, 180)}
    top = width * rng.choice([1, between(rng, 0.6, 1)])
    return {"type": "polygon", "material": material, "vertices": [
        [x - width, bottom], [x + width, bottom], [x + top, bottom + height],
        [x - top, bottom + height]]}


def random_isotropic(rng: Random, ridges: str) -> Spec:
    """Ridges of a dielectric, a conductor, a metal, or one with critical corners near k = 3."""
    materials = {
        "air": {"model": "constant", "eps": 1},
        "glass": {"model": "constant", "eps": between(rng, 1.5, 3)},
        "ridge": {"d": {"model": "constant", "eps": between(rng, 4, 10)},
                  "n": {"model": "constant", "eps": number(complex(-between(rng, 12, 30), 1))},
                  "m": {"model": "drude", "plasma": between(rng, 15, 25), "damping": 0.1},
                  "c": {"model": "drude", "plasma": between(rng, 5.4, 6.2), "damping": 0.05},
                  "p": {"model": "constant", "eps": 1}}[kind := rng.choice(ridges)]}
    return {"length_unit": "none", "materials": materials, "geometry": {
        "period": 1, "above": "air", "below": "air" if kind == "c" else "glass",
        "shapes": [random_shape(rng, "pec" if kind == "p" else "ridge", 0)]}}


def random_grating(rng: Random, ridges: str) -> Spec:
    """A ridge on a film, with three materials at its feet."""
    materials: Spec = {"glass": {"model": "constant", "n": 1.5},
                       "metal": {"model": "drude", "plasma": between(rng, 18, 25), "damping": 0.2}}
    ridge = rng.choice([random_tensor(rng, materials, "ridge", ridges)] * 3 + ["metal", "pec"])
    film = {"material": random_tensor(rng, materials, "film", "gbbld"),
            "thickness": between(rng, 0.1, 0.4)}
    below = random_tensor(rng, materials, "base", "cgbl") if rng.random() < 0.4 else "glass"
    return {"length_unit": "none", "materials": materials, "geometry": {
        "period": 1, "above": "vacuum", "below": below, "layers": [film],
        "shapes": [random_shape(rng, ridge, film["thickness"])]}}


def times(material: Spec, factor: float) -> Spec:
    if material["model"] == "drude":
        return {**material, "eps_inf": factor, "plasma": material["plasma"] * math.sqrt(factor)}
    eps = material["eps"]
    return {**material, "eps": {part: factor * eps[part] for part in eps} if isinstance(eps, dict)
            else factor * eps}


def mapped(spec: Spec, stretch: float, shear: float) -> Spec:
    """The equal of an isotropic structure of shapes under x -> x + shear y and y -> stretch y."""
    spec = copy.deepcopy(spec)
    linear = np.array([[1, shear], [0, stretch]])
    factors, axes = np.linalg.eigh(linear @ linear.T / stretch ** 2)
    for name, material in list(spec["materials"].items()):
        spec["materials"].update({f"{name}-{i}": times(material, factors[i]) for i in (0, 1)})
        spec["materials"][name] = {"model": "tensor", "xx": f"{name}-0", "yy": f"{name}-1", "zz": 1,
                                   "angle": math.degrees(math.atan2(axes[1, 0], axes[0, 0]))}
    for shape in spec["geometry"]["shapes"]:
        if shape["type"] == "polygon":
            shape["vertices"] = (np.array(shape["vertices"]) @ linear.T).tolist()
            continue
        turn = math.radians(shape["angle"])
        frame = np.array([[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]])
        directions, lengths, _ = np.linalg.svd(linear @ frame * shape["semi_axes"])
        shape.update(center=(linear @ shape["center"]).tolist(), semi_axes=lengths.tolist(),
                     angle=math.degrees(math.atan2(directions[1, 0], directions[0, 0])))
    return spec


def twisted(spec: Spec, twist: float) -> Spec:
    """The equal of a structure of constant materials, each with the same gyration added to 1 / eps.
    That adds a divergence to the energy, and leaves Hz as it is."""
    def tensor(eps: Any) -> Spec:
        a = 1 / (complex(eps["re"], eps["im"]) if isinstance(eps, dict) else complex(eps))
        return {**gyrotropic(number(a / (a * a - twist ** 2)), twist / (a * a - twist ** 2)),
                "zz": 1}
    return {**spec,
            "materials": {name: tensor(own["eps"]) for name, own in spec["materials"].items()}}


def transposed(spec: Spec) -> Spec:
    """With the magnetisation reversed."""
    return {**spec, "materials": {
        name: {**own, "xy": own.get("yx", 0), "yx": own.get("xy", 0)} if own["model"] == "tensor"
        else own for name, own in spec["materials"].items()}}
