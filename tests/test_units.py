import itertools

import pint
import pytest
from driver import refusal, results
from pytest import approx

from pipecalc.errors import InputError
from pipecalc.units import spellings
from pipecalc.units.factors import DIMENSIONS, FACTORS
from pipecalc.units.quantity import read_parts, read_unit

# By their definitions in NIST SP 811.
INCH, FOOT, POUND, G = 0.0254, 0.3048, 0.45359237, 9.80665
GALLON, LBF = 231 * INCH**3, POUND * G
PSI = LBF / INCH**2

SPELLINGS = {
    "length": {
        0.075: ["75mm", "75 mm", " 7,5 cm ", "7.5e-2 m", ".075m", "75. mm", "+75 millimetres", "75000 µm", "0.75 dm", "0.075 M", "７５ mm"],
        0.0015: ["1.5 x 10^-3 m", "1.5×10⁻³ m", "1.5*10^-3 m", "1,5E-3 m", "1.5·10^(-3) m"],
        -5: ["−5 m", "-5m", "– 5 m"],
        2.5 * INCH: ["2 1/2 in", '2-1/2"', '2½"', "2 ½ in.", "2.5''", "2.5″", "2,5 IN", "2 1⁄2 inches"],
        0.5 * INCH: ["1/2 in", "½ in"],
        66 * INCH: ["5 ft 6 in", "5'6\"", "5' 6\"", "5'-6\"", "5ft6in", "5’6”", "5.5 feet", "5.5'"],
        -6.5 * INCH: ["-0 ft 6 1/2 in"],
        0.002 * INCH: ["2 mil", "2 mils", "2 thou"],
        1500: ["1 500 m", "1\u202f500 m", "1\u00a0500 m", "1.5 Km", "1,500.0 m", "1.500,0 m"],
        45e-6: ["0,045 mm", "45 microns", "45um"],
    },
    "flow": {
        0.01: ["36 m3/h", "36 m³/h", "36 m^3/hr", "36 M3/H", "10 l/s", "10 lps", "600 lpm", "600 LPM", "0.01 m**3 s^-1", "0.01 m3s-1", "36 cubic meters per hour", "0.864 MLD", "0.864 ML/d", "10000 mL/s", "10000 cc/s"],
        GALLON / 60: ["1 gpm", "1 GPM", "1 gal/min", "1 US gal/min", "60 gph", "0.00144 MGD", "0.00144 mgd"],
        4.54609e-3 / 60: ["1 igpm", "1 imp gal/min", "1 UK gpm"],
        FOOT**3: ["1 cfs", "60 cfm", "60 CFM", "1 ft3/s", "1 cu ft/s", "1 cubic feet per second"],
        42 * GALLON / 86400: ["1 bbl/d", "1 bpd", "1 BPD", "1 barrel/day", "1 BBL/D"],
    },
    "mass_flow": {POUND / 3600: ["1 lb/h", "1 lbs/hr", "1 lbm/h"], 1 / 3.6: ["1 t/h", "1000 kg/h"]},
    "viscosity": {
        1e-3: ["1 cP", "1 cp", "1 CP", "1 cps", "1e-3 Pa.s", "1e-3 Pa s", "1e-3 Pas", "1e-3 Pa-s", "1 mPa·s", "1 mPas", "1e-3 kg/m s", "1e-3 kg/m.s", "1e-3 kg/ms", "1e-3 kg/m/s", "1e-3 kg/(m*s)", "1e-3 kg/m-s", "1e-3 N.s/m2", "1e-3 Ns/m²", "1e-3 N/m^2*s", "1e-3 kg m-1 s-1", "0.01 P"],
        LBF / FOOT**2: ["1 slug/ft s", "1 lb s/ft2", "1 lbf·s/ft²", "1 lb-s/ft^2", "1 slug/(ft s)"],
        POUND / FOOT: ["1 lb/ft s", "1 lbm/(ft*s)", "3600 lb/(ft*hour)"],
    },
    "kinematic_viscosity": {1e-6: ["1 cSt", "1 cst", "1 mm2/s", "1e-6 m²/s"]},
    "density": {POUND / FOOT**3: ["1 lb/ft3", "1 pcf", "1 lbs/ft^3"], 1000: ["1 g/cc", "1 kg/L", "1000 kgm-3"]},
    "specific_weight": {LBF / FOOT**3: ["1 lb/ft3", "1 pcf"], 9810: ["9.81 kN/m3"]},
    "pressure": {
        1e5: ["100 kpa", "100 KPa", "100 KPA", "1 Bar", "0.1 MPa", "1e8 mPa", "100,000.0 Pa", "1 barg", "1 bara", "100 kN/m2", "10^5 Pa", "1000 mbar"],
        1.5e6: ["1,500,000 Pa", "1.500.000 Pa"],
        PSI: ["1 psi", "1 PSI", "1 psia", "1 psid", "144 psf", "144 lb/ft2", "1 lb/sq in", "1 lbs/in²"],
        1000 * G: ["1 mH2O", "1 m H2O", "1 m of water", "1 mWC", "1000 mmH₂O", "0.1 kg/cm2", "0.1 kgf/cm²"],
        1000 * G * INCH: ["1 inH2O", "1 in. w.c.", "1 inwg"],
        133.322387415: ["1 mmHg", "1 mm Hg"],
    },
    "gauge_pressure": {
        50 * PSI: ["50 psig", "50 psi", "50 PSIG", "50 psi (g)", "50 psi gauge"],
        2e5 - 101325: ["2 bara", "2 bar(a)", "200 kPaa", "200 kPa abs"],
        2e5: ["200 kPag", "200 kPa", "200 KPA", "2 barg"],
    },
    "absolute_pressure": {2e5: ["2 bar", "2 bara"], 2e5 + 101325: ["2 barg"]},
    "temperature": {293.15: ["20C", "20 °C", "20 degC", "20 deg C", "20℃", "20ºC", "68F", "68 °F", "293.15 K", "527.67 R", "20 celsius"]},
    "power": {550 * FOOT * LBF: ["1 hp", "1 HP", "550 ft lb/s", "550 ft·lbf/s"], 1e3: ["1 kw", "1 KW"]},
    "velocity": {FOOT: ["1 fps", "1 ft/sec", "60 fpm"], 1: ["1 ms-1", "3.6 km/h", "3.6 kmph"], 1852 / 3600: ["1 knot"]},
}  # fmt: skip


def in_si(text, kind):
    number, unit = read_parts(text, (kind,))
    return unit.to_si(number)


@pytest.mark.parametrize("kind", SPELLINGS)
def test_spellings(kind):
    for expected, texts in SPELLINGS[kind].items():
        assert {text: in_si(text, kind) for text in texts} == approx(
            dict.fromkeys(texts, expected), rel=1e-12
        )


@pytest.mark.parametrize(
    ("option", "text", "reason"),
    [
        ("--length", "1,500 m", "1500 or 1.5"),
        ("--length", "75", "needs a unit"),
        ("--length", "3 kg", "not the unit of a length"),
        ("--length", "3 psi", "is a pressure, not a length"),
        ("--length", "3 metrs", "Did you mean"),
        ("--length", "1,50,0 m", "do not group thousands"),
        ("--length", "11/2 in", "proper fraction"),
        ("--length", "1/0 m", "proper fraction"),
        ("--length", "5 ft 14 in", "feet and inches"),
        ("--length", "5 m 6 cm", "cannot be read"),
        ("--length", "3 pi m", "not a known unit"),
        ("--length", "1 m^11/m^10", "exponent"),
        ("--length", "1 (((km^9)^9)^9)", "exponent"),
        ("--length", "1" * 201, "200 characters"),
        ("--length", "100 MM", "case"),
        *(("--length", text, "finite") for text in ("nan m", "inf m", "", "m", "1e40 m")),
        *(("--length", text, "too large or too small") for text in ("1e999 m", "1e-999 m")),
        *(("--length", text, "arithmetic") for text in ("6^800000^9 m", "2*3 m", "1+1 m", "2 3 m", "1_000 m", "2x3 m", "1.5/2 m", "10**2 m")),
        *(("--flow", text, "actual flow or the mass flow") for text in ("10 Nm3/h", "10 Nm³/h", "10 nm3/h", "5 scfm", "5 Sm3/h", "1 MMSCFD", "3 slpm")),
        ("--flow", "5 Mbbl/d", "ambiguous"),
        ("--flow", "5 mt/h", "ambiguous"),
        ("--flow", "5 Mlb/h", "not a known unit"),
        ("--flow", "5 ton/h", "ambiguous"),
        ("--flow", "5 l/m", "not"),
        ("--p1", "3 mpa", "MPa"),
        ("--p1", "3 m", "mH2O"),
        ("--p1", "-2 bar", "vacuum"),
        ("--temperature", "0", "needs a unit"),
        ("--temperature", "-300C", "absolute zero"),
        ("--viscosity", "1 MPA.S", "case"),
        ("--k", "2 m", "plain number"),
    ],
)  # fmt: skip
def test_refusals_name_the_option_the_text_and_the_reason(option, text, reason):
    message = refusal("headloss", option, text)
    assert f"{option} '{text[:40]}" in message
    assert reason in message


def test_the_unit_settles_what_a_flow_a_viscosity_or_a_head_is():
    found = results("flowrate -D 1cm -L 1m --density 800kg/m3 --viscosity 100cSt --head-loss 8kPa")
    assert (found["viscosity"], found["head_loss"]) == approx((0.08, 10 / G))
    assert results("headloss -Q 8kg/s -D 1m -L 1m -f 0.02 --specific-gravity 0.8")["flow"] == 0.01


def test_folding_case_never_hides_a_unit_of_the_same_dimension():
    registry, compared = pint.UnitRegistry(), 0
    for name, words in (spellings.METRIC | spellings.US | spellings.NEUTRAL).items():
        kind = next((k for k, d in DIMENSIONS.items() if d == FACTORS[name][1]), None)
        for word in (word for word in words.split() if kind and len(word) < 5 and word.isalpha()):
            for variant in map("".join, itertools.product(*({c.lower(), c.upper()} for c in word))):
                try:
                    theirs = registry.Quantity(1.0, variant).m_as(
                        (1 * registry(name)).to_base_units().units
                    )
                    ours = read_unit(variant, (kind,)).factor
                except (pint.PintError, InputError):
                    continue
                compared += 1
                assert ours == approx(theirs) or word in ("bbl", "bbls", "kbbl", "kmph"), variant
    assert compared > 40
