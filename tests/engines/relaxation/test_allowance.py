import pytest

from mabsolve.engines.relaxation.allowance import FIRST_WORK, PREPARING_SHARE, TRIAL_WORK, Allowance

TOTAL = 10**10


def share(allowance, cutoff=99, failures=0):
    """Return the greatest percentage of the work that is admitted."""
    admitted = []
    for percent in range(101):
        allowance.work = max(percent * TOTAL // 100 - 1, 0)
        admitted += [percent] * allowance.admits(TOTAL, allowance.earned_share(cutoff, failures))
    return max(admitted)


def judged(first_rise=0, later_rise=0):
    allowance = Allowance(True)
    allowance.note_bound(0, first_rise)
    allowance.note_first_optimum()
    allowance.note_bound(first_rise, first_rise + later_rise)
    allowance.note_search(TRIAL_WORK, 100)
    return allowance


@pytest.mark.parametrize("optimising", [False, True])
def test_until_it_is_judged_it_has_a_start_and_a_small_share(optimising):
    allowance = Allowance(optimising)
    allowance.note_search(TRIAL_WORK - 1, 100)
    allowance.work = FIRST_WORK[optimising] + round(PREPARING_SHARE[optimising] * TOTAL)
    assert allowance.admits(TOTAL + 100, 0) and not allowance.admits(TOTAL - 100, 0)
    allowance.note_search(1, 0)
    assert not allowance.admits(100 * TOTAL, 0)


def test_its_share_is_the_square_of_its_use():
    assert share(judged(), failures=50) == share(judged(later_rise=50)) == 25
    assert share(judged(first_rise=80, later_rise=16)) == 64


def test_its_first_optimum_earns_only_a_small_share():
    assert share(judged(first_rise=80)) == 8
