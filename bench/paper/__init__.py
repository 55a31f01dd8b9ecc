"""The experiments of Hielscher, Pöschl and Wünsche, redone and extended to T² and SO(3)."""

import sys

from bench.harness import BUILD

sys.path.insert(0, str(BUILD / "python"))
