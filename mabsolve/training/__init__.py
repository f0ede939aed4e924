"""Training phases: runs on a fixed schedule, before the policy takes over."""

from mabsolve.training.phases import RandomProbing, RoundRobin, TrainingRun

__all__ = ["RandomProbing", "RoundRobin", "TrainingRun"]
