COMMENTS: |
  a
DATA:
  - type: formula 2
    wavelength_range: 0.3 2
    coefficients: 0 1 0.01 1 100
  - type: tabulated k
    data: |
      0.4 1e-6
      1.5 1e-5
SPECS: {a: [1, 2]}
