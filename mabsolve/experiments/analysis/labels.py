"""Names that tell apart the strategies, and the instances, that were given the same name."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePosixPath

from mabsolve.experiments.storage.records import JobRecord

_HASH_DIGITS = 6


def label_jobs(jobs: Sequence[JobRecord]) -> list[JobRecord]:
    """Add to each shared name, in brackets, the instance's folder or else the start of the hash."""
    paths = {(job.instance, job.instance_hash): job.path for job in jobs}
    instances = _labels({key: PurePosixPath(path).parent.name for key, path in paths.items()})
    strategies = _labels({(job.strategy, job.settings_hash): "" for job in jobs})
    if not instances and not strategies:
        return list(jobs)
    return [
        job._replace(
            instance=instances.get((job.instance, job.instance_hash), job.instance),
            strategy=strategies.get((job.strategy, job.settings_hash), job.strategy),
        )
        for job in jobs
    ]


def _labels(hints: dict[tuple[str, str], str]) -> dict[tuple[str, str], str]:
    namesakes: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for (name, digest), hint in hints.items():
        namesakes[name][digest] = hint
    labels = {}
    for name, group in namesakes.items():
        if len(group) > 1:
            telling = len(set(group.values()) - {""}) == len(group)
            for digest, hint in group.items():
                labels[name, digest] = f"{name} ({hint if telling else digest[:_HASH_DIGITS]})"
    return labels
