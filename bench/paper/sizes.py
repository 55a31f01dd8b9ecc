"""How large each experiment is."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DomainSizes:
    nodes: int
    bandwidths: tuple[int, ...]
    timed_bandwidths: tuple[int, ...]  # those compared at equal time
    time_factors: tuple[int, ...]


@dataclass(frozen=True)
class Sizes:
    station_bandwidth: int
    history_iterations: int
    map_pixels: int
    domains: dict[str, DomainSizes]
    step_nodes: tuple[int, ...]
    step_bandwidths: tuple[int, ...]


FULL = Sizes(
    station_bandwidth=256,
    history_iterations=600,
    map_pixels=400,
    domains={
        "s2": DomainSizes(10_000, (8, 16, 32, 48, 64, 96, 128), (32, 64, 128), (1, 5, 10, 30, 100)),
        "t2": DomainSizes(10_000, (8, 16, 32, 48, 64), (32, 64), (1, 5, 10, 30)),
        "so3": DomainSizes(10_000, (4, 8, 12, 16), (16,), (1, 5, 10)),
    },
    step_nodes=(10**4, 10**5, 10**6),
    step_bandwidths=(32, 128, 256),
)

QUICK = Sizes(
    station_bandwidth=24,
    history_iterations=30,
    map_pixels=60,
    domains={
        "s2": DomainSizes(500, (6, 12), (12,), (1, 5)),
        "t2": DomainSizes(500, (4, 8), (8,), (1, 5)),
        "so3": DomainSizes(500, (2, 4), (4,), (1, 5)),
    },
    step_nodes=(10**3, 10**4),
    step_bandwidths=(16,),
)
