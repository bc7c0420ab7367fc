---
name: !!str 2024
length_unit: nm # a comment
materials:
  no: &glass {model: constant, n: 1.5}
  lossy: {<<: [*glass], k: 1e-3, allow_gain: off}
geometry:
  period: 600
  layers:
    - &film {material: 'no', thickness: 10}
    - *film
comment: |
  text
region: {wavelength: [700, 900], min_q: ~}
...
