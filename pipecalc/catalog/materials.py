"""The roughness and Hazen-Williams C of pipe materials, for new pipe unless named as aged."""

import math
from typing import NamedTuple

from pipecalc.catalog.names import look_up_entry
from pipecalc.provenance import note_source

_MOODY = "Moody (1944), Friction factors for pipe flow"
_AS_TUBING = f"{_MOODY}, taken as drawn tubing"
_HI = "Hydraulic Institute, Engineering Data Library"
_SPREAD = f"{_HI}; the range also from White, Fluid Mechanics, and Neutrium"
_PLASTIC = "for any smooth plastic: Hydraulic Institute, and CAE Tool"
_LINED = "for mortar-lined metal: HR Wallingford, and Miller (1990)"
_AGED = "Idelchik, Handbook of Hydraulic Resistance, and Neutrium"
C_SOURCE = "NFPA 13, LMNO Engineering and Engineering ToolBox"


class Material(NamedTuple):
    """A pipe material, with its usual roughness and the range from `low` to `high`."""

    name: str
    roughness: float  # m
    low: float
    high: float
    hazen_williams: tuple[int, ...]  # the range of C, where a source gives one
    source: str


def _material(
    name: str, roughness_mm: tuple[float, ...], c: tuple[int, ...], source: str = _MOODY
) -> Material:
    """Build a material. `roughness_mm` is (value,), (low, high) or (low, usual, high)."""
    metres = [float(f"{mm}e-3") for mm in roughness_mm]
    # A range spans up to a decade, so its middle is the geometric mean, to two digits.
    usual = (
        float(f"{math.sqrt(math.prod(metres)):.2g}")
        if len(roughness_mm) == 2
        else metres[len(roughness_mm) // 2]
    )
    return Material(
        name, roughness=usual, low=metres[0], high=metres[-1], hazen_williams=c, source=source
    )


MATERIALS = {
    material.name: material
    for material in (
        _material("smooth", (0.0,), ()),
        _material("drawn-tubing", (0.0015,), ()),
        _material("copper", (0.0015,), (130, 150), _AS_TUBING),
        _material("brass", (0.0015,), (130, 150), _HI),
        _material("glass", (0.0015,), (130, 140), _HI),
        _material("pvc", (0.0015,), (150,), _AS_TUBING),
        _material("plastic", (0.0015, 0.0015, 0.007), (130, 150), _PLASTIC),
        _material("hdpe", (0.0015, 0.007, 0.007), (140, 150), _PLASTIC),
        _material("pex", (0.0015, 0.007, 0.007), (150,), _PLASTIC),
        _material("rubber-hose", (0.006, 0.01, 0.07), (), _SPREAD),
        _material("stainless-steel", (0.002, 0.015, 0.03), (150,), _SPREAD),
        _material("commercial-steel", (0.046,), (120, 150)),
        _material("carbon-steel", (0.046,), (120, 150)),
        _material("steel", (0.046,), (120, 150)),
        _material("aged-steel", (0.15, 1.0), (100,), _AGED),
        _material("badly-rusted-steel", (1.0, 3.0), (), _AGED),
        _material("wrought-iron", (0.046,), ()),
        _material("asphalted-cast-iron", (0.12,), (100, 130)),
        _material("galvanized-iron", (0.15,), (120,)),
        _material("cast-iron", (0.26,), (100, 130)),
        _material("aged-cast-iron", (1.0, 1.5), (75, 100), _AGED),
        _material("ductile-iron", (0.26,), (100, 140), f"{_HI}, for unlined pipe"),
        _material("ductile-iron-lined", (0.03, 0.1, 0.1), (120, 140), _LINED),
        _material("wood-stave", (0.18, 0.9), (110, 130)),
        _material("concrete", (0.3, 3.0), (100, 140)),
        _material("riveted-steel", (0.9, 9.0), (90, 110)),
    )
}
_SYNONYMS_BY_TERM = {
    "": ("new", "clean", "pipe", "pipes", "unlined"),
    "lined": ("cement", "mortar"),
    "concrete": ("cement-concrete",),
    "aged": ("old", "rusted", "rusty", "corroded"),
    "tubing": ("tube",),
    "galvanized-iron": ("galvanized-steel", "galvanised-steel", "gi"),
    "stainless-steel": ("stainless", "ss", "ss304", "ss316", "ss316l", "inox"),
    "carbon-steel": ("cs", "mild-steel", "black-steel", "welded-steel"),
    "cast-iron": ("ci",),
    "ductile-iron": ("di", "ductile"),
    "aged-cast-iron": ("aged-iron",),
    "hdpe": ("pe", "pe80", "pe100", "mdpe", "polyethylene"),
    "pvc": ("upvc", "pvc-u"),
    "plastic": ("cpvc", "abs", "pp", "ppr", "polypropylene"),
    "rubber-hose": ("hose", "rubber"),
    "copper": ("cu", "copper-tube", "copper-tubing", "drawn-copper"),
}
MATERIAL_SYNONYMS = {word: meant for meant, words in _SYNONYMS_BY_TERM.items() for word in words}
MATERIAL_SYNONYMS |= {"galvanized": "galvanized iron", "galvanised": "galvanized iron"}


def material_named(name: str) -> Material:
    """Find a material from its name or a synonym, or raise InputError with suggestions."""
    material = look_up_entry(
        name, MATERIALS, "materials", "its `roughness`", MATERIAL_SYNONYMS, has_adjectives=True
    )
    note_source(f"Roughness of {material.name}", material.source)
    return material
