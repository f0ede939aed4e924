"""The default strategy, built only from public parts. docs/benchmarks.md has its measurements."""

from dataclasses import replace

from mabsolve.bandit.portfolios import learning, local, mac_portfolio, neighbourhoods, relaxed
from mabsolve.bandit.rewards import GapClosed
from mabsolve.bandit.settings import Bandit
from mabsolve.engines import Constant
from mabsolve.engines.neighbourhoods.settings import SHAPES
from mabsolve.policies import PredictedShares
from mabsolve.training import RoundRobin

# benchmarks/fit_shares.py fits these two.
POLICY = PredictedShares(
    {"lcg": 1.0, "mac": 0.96, "lns": 0.31, "local": 0.074, "lp": 0.35},
    weights=[
        ("lcg", "variables", 2.2),
        ("lcg", "scheduling", 1.0),
        ("mac", "variables", -0.3),
        ("mac", "cost_range", -1.6),
        ("lp", "linear", 2.2),
        ("lp", "boolean", 0.3),
        ("lp", "optimising", 0.4),
        ("lp", "solved", 1.4),
    ],
    sensitivity=17,
    patience=4e8,
)
FIXED_POLICY = PredictedShares(
    {"lcg": 1.0, "mac": 0.92, "lns": 0.14, "local": 0.037, "lp": 0.53}, sensitivity=0
)


def auto() -> Bandit:
    """Five unlike engines. Their shares start from the problem's structure, and follow the gap they close."""
    mac = mac_portfolio()
    whole = {name: arm for name, arm in zip(mac.arm_names, mac.arms, strict=True) if "lns" not in name}
    engines = {
        "lcg": replace(learning(), training=RoundRobin(rounds=1, cutoff=2_000_000)),
        "mac": replace(mac, arms=whole),
        "lns": neighbourhoods([shape for shape in SHAPES if shape not in ("cost", "values", "rens")]),
        "local": local(),
        "lp": relaxed(),
    }
    return Bandit(engines, POLICY, GapClosed(), restarts=Constant(10_000_000, count="work"))
