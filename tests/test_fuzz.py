import random

import fuzz
import pytest

from pipecalc.catalog import coolprop


@pytest.mark.parametrize("make", [fuzz.quantity, fuzz.problem, fuzz.file])
def test_no_input_gives_a_traceback(make, monkeypatch):
    monkeypatch.setattr(coolprop, "probable_typo", lambda *_: "water")  # CoolProp is slow to load
    rng = random.Random(1)
    codes = [fuzz.survives(make(rng)) for _ in range(150)]
    assert {0, 2} <= set(codes)
