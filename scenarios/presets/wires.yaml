# Contact wires and strands by name. Each value is followed by the key of its mark and source.
format: 1
sources:
  din: [second-hand, "a maker's sheet on DIN 43141 and DIN 48201"]
  vendor: [second-hand, "makers' tables of EN 50149"]
  nae108: [second-hand, "Adif NAE 108"]
  nae116: [second-hand, "Adif NAE 116"]
  adif: [second-hand, "Adif NAE 108 and NAE 116"]
  et364: [computed, "by the formulas of Adif ET 03.364.159.8, from the stranding"]
  ocs: [second-hand, "the program ocs-calculators"]
  name: [second-hand, "the nominal area, by EN 50149"]
  copper: [assumed, "as for Adif's Cu 150 and Cu 185"]

# A contact wire is named by a profile and a material. Areas are in mm², masses in kg/m,
# diameters in mm, moduli in GPa and least breaking loads in kN.
profiles:
  AC-80: {area: [80, name], mass: [0.710, din], diameter: [10.6, din]}
  AC-100: {area: [100, name], mass: [0.890, din], diameter: [12.0, din]}
  AC-107: {area: [107, name], mass: [0.951, adif]}
  AC-120: {area: [120, name], mass: [1.067, adif], diameter: [13.2, din]}
  AC-150: {area: [150, name], mass: [1.334, adif], diameter: [14.8, din]}
  BC-107: {area: [107, name], mass: [0.951, adif], diameter: [12.24, adif]}
  BC-120: {area: [120, name], mass: [1.067, adif], diameter: [12.85, adif]}
  BC-150: {area: [150, name], mass: [1.334, adif], diameter: [14.50, adif]}
materials:  # with the breaking load for each area that has a source; of two, the lower
  Cu:
    modulus: [125.5, adif]
    breaking_loads: {80: [27.5, vendor], 100: [34.5, vendor], 107: [36.3, vendor], 120: [38.4, vendor], 150: [45.1, vendor]}
  CuAg0.1:
    modulus: [125.5, adif]
    breaking_loads: {80: [29.1, vendor], 100: [36.4, vendor], 107: [36.3, nae116], 120: [40.7, nae116], 150: [50.3, nae116]}
  CuMg0.5:
    modulus: [120, ocs]
    breaking_loads: {120: [54.9, nae108], 150: [65.7, nae108]}

strands:
  Bz II 10: {area: [10.02, din], diameter: [4.1, din], mass: [0.090, et364], modulus: [103, copper], breaking_load: [5.9, et364]}
  Bz II 16: {area: [15.89, din], diameter: [5.1, din], mass: [0.143, et364], modulus: [103, copper], breaking_load: [9.3, et364]}
  Bz II 25: {area: [24.25, din], diameter: [6.3, din], mass: [0.219, et364], modulus: [103, copper], breaking_load: [14.2, et364]}
  Bz II 35: {area: [34.36, din], diameter: [7.5, din], mass: [0.310, et364], modulus: [103, copper], breaking_load: [20.2, et364]}
  Bz II 50: {area: [48.35, din], diameter: [9.0, din], mass: [0.438, et364], modulus: [103, copper], breaking_load: [28.4, et364]}
  Bz II 70: {area: [65.81, din], diameter: [10.5, din], mass: [0.596, et364], modulus: [103, copper], breaking_load: [38.6, et364]}
  Bz II 120: {area: [116.99, din], diameter: [14.0, din], mass: [1.060, et364], modulus: [103, copper], breaking_load: [66.3, adif]}
  Cu 50: {area: [49.48, din], diameter: [9.0, din], mass: [0.446, din], modulus: [103, copper], breaking_load: [19.84, din]}
  Cu 95: {area: [93.27, din], diameter: [12.5, din], mass: [0.845, din], modulus: [103, copper], breaking_load: [35.2, adif]}
  Cu 120: {area: [116.99, din], diameter: [14.0, din], mass: [1.060, din], modulus: [103, copper], breaking_load: [46.90, din]}
  Cu 150: {area: [147.1, adif], diameter: [15.75, adif], mass: [1.344, adif], modulus: [103, adif], breaking_load: [58.25, adif]}
  Cu 185: {area: [184.5, adif], diameter: [17.64, adif], mass: [1.687, adif], modulus: [103, adif], breaking_load: [67.1, adif]}
