import dataclasses
import pickle

import pytest

from mabsolve import heuristics as h

WRAPPERS = (h.AtomVSIDS, h.LastConflict, h.ConflictOrdering, h.LargeNeighbourhood, h.DeclaredFirst, h.Shared)
WRAPPERS += (h.PseudoCosts, h.Diving)
KINDS = [kind for name in h.__all__ if dataclasses.is_dataclass(kind := getattr(h, name))]


@pytest.mark.parametrize("kind", KINDS)
def test_settings_are_frozen_picklable_and_rebuilt_by_repr(kind):
    settings = kind(h.CHS(0.2, shared=True)) if kind in WRAPPERS else kind()
    assert eval(repr(settings), vars(h)) == settings == pickle.loads(pickle.dumps(settings))
    assert repr(settings).startswith(f"{kind.__name__}(")
    for field in dataclasses.fields(settings):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(settings, field.name, 1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: h.CHS(2), "CHS: alpha0"),
        (lambda: h.CHS(0), "CHS: alpha0"),
        (lambda: h.CHS(delta=-1), "CHS: delta"),
        (lambda: h.CHS(smoothing="no"), "CHS: smoothing"),
        (lambda: h.H2(aging=0), "H2: aging"),
        (lambda: h.Wdeg(per_variable=1), "Wdeg: per_variable"),
        (lambda: h.Deletions("all"), "Deletions: count"),
        (lambda: h.ABS(1.5), "ABS: gamma"),
        (lambda: h.CHB(float("nan")), "CHB: alpha0"),
        (lambda: h.Pick(4), "Pick: mode"),
        (lambda: h.LastConflict(h.CHS), r"write CHS\(\)"),
        (lambda: h.LastConflict(h.CHS(), 0), "LastConflict: k"),
        (lambda: h.ConflictOrdering("chs"), "ConflictOrdering: heuristic"),
        (lambda: h.LargeNeighbourhood(h.Dom(), keep=2), "LargeNeighbourhood: keep"),
        (lambda: h.LargeNeighbourhood(h.Dom(), shape="round"), "LargeNeighbourhood: shape"),
        (lambda: h.probing(h.Selector()), "not been started"),
    ],
)
def test_a_bad_setting_is_named(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()
