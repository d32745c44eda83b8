"""The fittings by name, each with every source that gives its K."""

from pipecalc.catalog.fittings import crane, reynolds, textbook
from pipecalc.catalog.fittings.fitting import Fitting, Source
from pipecalc.catalog.fittings.reynolds import darby, hooper
from pipecalc.catalog.fittings.textbook import fixed
from pipecalc.catalog.names import look_up_entry
from pipecalc.physics.losses import Place


def _fitting(name: str, *sources: Source, example: str = "", place: Place = "along") -> Fitting:
    return Fitting(name, sources, example, place)


_LONG_ELBOW = (
    crane.multiple(14),
    hooper("Elbow, 90°, Long-radius (R/D = 1.5), All types"),
    darby("Elbow, 90°, threaded, long radius, (r/D = 1.5)"),
)
_FITTINGS = (
    _fitting(
        "entrance-reentrant", fixed(0.78, "(0.5 to 1.0)"), crane.fixed(0.78), place="entrance"
    ),
    _fitting("entrance-square", fixed(0.5), crane.fixed(0.5), place="entrance"),
    _fitting(
        "entrance-rounded",
        textbook.ROUNDED_ENTRANCE,
        crane.ROUNDED_ENTRANCE,
        example="r/d=0.06",
        place="entrance",
    ),
    _fitting("exit", textbook.EXIT, place="exit"),
    _fitting(
        "elbow-90-flanged",
        fixed(0.3),
        crane.multiple(20),
        hooper("Elbow, 90°, Standard (R/D = 1), Flanged/welded"),
        darby("Elbow, 90°, flanged, welded, bends, (r/D = 1)"),
    ),
    _fitting("elbow-90-flanged-long", fixed(0.2), *_LONG_ELBOW),
    _fitting(
        "elbow-90-threaded",
        fixed(1.5),
        crane.multiple(30),
        hooper("Elbow, 90°, Standard (R/D = 1), Screwed"),
        darby("Elbow, 90°, threaded, standard, (r/D = 1)"),
    ),
    _fitting("elbow-90-threaded-long", fixed(0.7), *_LONG_ELBOW),
    _fitting(
        "elbow-90-miter",
        fixed(1.3),
        crane.multiple(60),
        hooper("Elbow, 90°, Mitered (R/D = 1.5), 1 weld (90° angle)"),
        darby("Elbow, 90°, mitered, 1 weld, (90°)"),
    ),
    _fitting("elbow-90-miter-vanes", fixed(0.2)),
    _fitting(
        "elbow-45-threaded",
        fixed(0.4),
        crane.multiple(16),
        hooper("Elbow, 45°, Standard (R/D = 1), All types"),
        darby("Elbow, 45°, threaded standard, (r/D = 1)"),
    ),
    _fitting(
        "elbow-45-flanged-long",
        fixed(0.2),
        hooper("Elbow, 45°, Long-radius (R/D 1.5), All types"),
        darby("Elbow, 45°, long radius, (r/D = 1.5)"),
    ),
    # The library mislabels Hooper's screwed return bend, and his tees that serve as elbows.
    _fitting(
        "return-bend",
        crane.multiple(50),
        hooper("Elbow, 45°, Standard (R/D = 1), Screwed"),
        darby("Elbow, 180°, threaded, close-return bend, (r/D = 1)"),
    ),
    _fitting(
        "return-bend-flanged",
        hooper("Elbow, 180°, Standard (R/D = 1), Flanged/welded"),
        darby("Elbow, 180°, flanged, (r/D = 1)"),
    ),
    _fitting("bend", crane.BEND, example="r/d=3,angle=60"),
    _fitting("miter-bend", crane.MITER, example="angle=45"),
    _fitting(
        "tee-line-threaded",
        fixed(0.9),
        crane.multiple(20),
        hooper("Tee, Run, Screwed"),
        darby("Tee, Run-through, threaded, (r/D = 1)"),
    ),
    _fitting(
        "tee-line-flanged",
        fixed(0.2),
        crane.multiple(20),
        hooper("Tee, Through, Flanged or welded"),
        darby("Tee, Run-through, flanged, (r/D = 1)"),
    ),
    _fitting(
        "tee-branch-threaded",
        fixed(2.0),
        crane.multiple(60),
        hooper("Elbow, Used as, Standard, Screwed"),
        darby("Tee, Through-branch, (as elbow), threaded, (r/D = 1)"),
    ),
    _fitting(
        "tee-branch-flanged",
        fixed(1.0),
        crane.multiple(60),
        hooper("Elbow, Elbow, Standard, Flanged/welded"),
        darby("Tee, Through-branch, (as elbow), flanged, (r/D = 1)"),
    ),
    _fitting(
        "globe-valve",
        fixed(10.0),
        crane.seated("globe"),
        hooper("Valve, Globe, Standard"),
        darby("Valve, Globe valve, standard, β = 1"),
    ),
    _fitting(
        "angle-valve",
        fixed(5.0),
        crane.seated("angle"),
        hooper("Valve, Globe, Angle or Y-type"),
        darby("Valve, Angle valve, 90°, full line size, β = 1"),
    ),
    _fitting(
        "gate-valve",
        textbook.GATE_VALVE,
        crane.tapered("gate"),
        hooper("Valve, Gate, Full line size, Beta = 1"),
        darby("Valve, Gate valve, standard, β = 1"),
        example="open=50%",
    ),
    _fitting(
        "ball-valve",
        textbook.BALL_VALVE,
        crane.tapered("ball"),
        darby("Valve, Ball valve, standard, β = 1"),
        example="closed=1/3",
    ),
    _fitting("ball-valve-reduced-port", hooper("Valve, Ball, Reduced trim, Beta = 0.9")),
    _fitting(
        "plug-valve",
        crane.tapered("plug"),
        hooper("Valve, Gate, Full line size, Beta = 1"),  # his row for gate, ball and plug valves
        darby("Valve, Plug valve, straight through"),
    ),
    _fitting("plug-valve-reduced-port", hooper("Valve, Plug, Reduced trim, Beta = 0.8")),
    _fitting("butterfly-valve", crane.full_bore("butterfly"), hooper("Valve, Butterfly,")),
    _fitting(
        "diaphragm-valve",
        crane.full_bore("diaphragm"),
        hooper("Valve, Diaphragm, Dam type"),
        darby("Valve, Diaphragm, dam type"),
    ),
    _fitting(
        "swing-check-valve",
        crane.full_bore("swing check"),
        hooper("Valve, Check, Swing"),
        darby("Valve, Swing check"),
    ),
    _fitting(
        "lift-check-valve",
        crane.seated("lift check"),
        hooper("Valve, Check, Lift"),
        darby("Valve, Lift check"),
    ),
    _fitting(
        "tilting-disc-check-valve",
        crane.full_bore("tilting disc check"),
        hooper("Valve, Check, Tilting-disc"),
    ),
    _fitting("foot-valve", crane.full_bore("foot")),
    _fitting("foot-valve-hinged", crane.full_bore("hinged foot")),
    _fitting("basket-strainer", textbook.STRAINER),
    _fitting("water-meter", fixed(7.0)),
    _fitting("coupling", fixed(0.08)),
    _fitting(
        "expansion", textbook.EXPANSION, crane.DIFFUSER, example="ratio=0.25", place="expansion"
    ),
    _fitting(
        "diffuser", textbook.DIFFUSER, crane.DIFFUSER, example="ratio=0.5,cp=0.6", place="expansion"
    ),
    _fitting(
        "contraction",
        textbook.CONTRACTION,
        crane.CONTRACTION,
        example="ratio=0.25,angle=90",
        place="contraction",
    ),
    _fitting("orifice", textbook.ORIFICE, example="bore=50mm"),
    _fitting("valve", textbook.VALVE, example="kv=72"),
    _fitting("equipment", textbook.EQUIPMENT, example="loss=25kPa,flow=8L/s"),
    _fitting("crane", crane.BY_LENGTH_RATIO, example="l/d=30"),
    _fitting("2k", reynolds.TWO_K, example="k1=800,kinf=0.25"),
    _fitting("3k", reynolds.THREE_K, example="k1=800,ki=0.14,kd=4"),
)
FITTINGS = {fitting.name: fitting for fitting in _FITTINGS}

# For each word or name in the catalogue, its synonyms. The words under "" are ignored.
_SYNONYMS_BY_TERM = {
    "": (
        "sudden",
        "abrupt",
        "edged",
        "edge",
        "standard",
        "regular",
        "radius",
        "deg",
        "degree",
        "degrees",
        "cock",
        "full",
        "pipe",
    ),
    "entrance": ("inlet", "entry"),
    "square": ("sharp", "flush"),
    "reentrant": ("projecting", "protruding", "borda", "inward"),
    "rounded": ("bellmouth",),
    "threaded": ("screwed",),
    "flanged": ("welded",),
    "miter": ("mitre", "mitred", "mitered"),
    "elbow": ("ell", "elbows"),
    "tee": ("tees",),
    "valve": ("valves",),
    "line": ("run", "through"),
    "long": ("lr",),
    "disc": ("disk",),
    "check valve": ("nrv",),
    "expansion": ("enlargement", "expander", "enlarger"),
    "contraction": ("reducer", "reduction"),
    "exit": ("outlet",),
    "coupling": ("union",),
    "entrance-reentrant": ("entrance-re-entrant", "re-entrant", "reentrant"),
    "return-bend": ("u-bend", "180-bend", "elbow-180"),
    "orifice": ("restriction-orifice", "orifice-plate"),
    "foot-valve": ("foot-valve-with-strainer",),
    **{f"{kind}-valve": (kind,) for kind in ("gate", "globe", "ball", "plug", "butterfly", "foot")},
    **{f"{kind}-check-valve": (f"{kind}-check",) for kind in ("swing", "lift")},
}
FITTING_SYNONYMS = {word: meant for meant, words in _SYNONYMS_BY_TERM.items() for word in words}
FITTING_SYNONYMS |= {
    name: "ball-valve"
    for port in ("full-port", "full-bore")
    for name in (f"ball-valve-{port}", f"{port}-ball-valve")
}


def fitting_named(name: str) -> Fitting:
    """Find a fitting from its name or a synonym, or raise InputError with suggestions."""
    alternative = "its K with `k`, or its flow coefficient as valve,cv=80"
    name = name.lower().replace("non-return", "check")
    return look_up_entry(name, FITTINGS, "fittings", alternative, FITTING_SYNONYMS)
