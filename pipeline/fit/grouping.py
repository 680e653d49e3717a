"""Which tests of a size describe the same machine at the same speed."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from schemas.readings import PumpTest

# Speeds this close are one motor under different loads, and are converted to one speed.
SAME_SPEED = 0.04


@dataclass(frozen=True)
class SpeedGroup:
    speed: float | None
    stages: int
    tests: tuple[PumpTest, ...]


def by_size(tests: Iterable[PumpTest]) -> dict[tuple[str, str], list[PumpTest]]:
    sizes = defaultdict(list)
    for test in tests:
        sizes[test.size].append(test)
    return dict(sizes)


def speed_groups(tests: Iterable[PumpTest]) -> list[SpeedGroup]:
    """Group one size's tests by stage count and speed, in rising order of both."""
    groups: list[list[PumpTest]] = []
    for test in sorted(tests, key=lambda test: (test.stages, test.speed or 0.0, test.id)):
        first = groups[-1][0] if groups else None
        if (
            first
            and first.stages == test.stages
            and (test.speed or 0.0) <= (first.speed or 0.0) * (1 + SAME_SPEED)
        ):
            groups[-1].append(test)
        else:
            groups.append([test])
    return [SpeedGroup(_common_speed(group), group[0].stages, tuple(group)) for group in groups]


def _common_speed(tests: list[PumpTest]) -> float | None:
    """The speed of most head tests; among equals, that of the largest impeller."""
    with_head = [test for test in tests if test.has("head")] or tests
    counts = Counter(test.speed for test in with_head)
    speed = max(with_head, key=lambda test: (counts[test.speed], test.diameter or 0.0)).speed
    # Drops what a conversion of units leaves behind.
    return None if speed is None else round(speed, 3)
