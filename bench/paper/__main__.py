"""python -m bench.paper writes the experiments' tables and figures, and prints the tables."""

import argparse
import time
import warnings
from pathlib import Path

import hamls
from bench.harness import BUILD
from bench.paper import stations, synthetic
from bench.paper.output import Output
from bench.paper.sizes import FULL, QUICK

PARTS = ("stations", "s2", "t2", "so3", "steps")


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m bench.paper",
        epilog="Other options, such as --missing, say how the hamls command reads the stations.",
        allow_abbrev=False,
    )
    parser.add_argument("--stations", type=Path, metavar="FILE", help="positions on S² and values")
    parser.add_argument("--values", metavar="COL", help="the column to fit; default: the first")
    parser.add_argument("--output", type=Path, metavar="DIR", default=BUILD / "paper")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to try it out")
    parser.add_argument("--only", choices=PARTS, action="append", help="just this part")
    arguments, reading = parser.parse_known_args()
    if (reading or arguments.values) and not arguments.stations:
        parser.error(f"{reading[0] if reading else '--values'} needs --stations")
    if arguments.values:
        reading += ["--values", arguments.values]

    # Most LSQR runs here are cut short on purpose. The tables mark those that shouldn't be.
    warnings.simplefilter("ignore", hamls.FitWarning)
    sizes, output = QUICK if arguments.quick else FULL, Output(arguments.output)
    start = time.perf_counter()
    for part in arguments.only or PARTS:
        if part == "stations":
            stations.study(output, stations.load(arguments.stations, reading), sizes)
        elif part == "steps":
            synthetic.study_steps(output, sizes)
        else:
            synthetic.study_errors(output, part, sizes.domains[part])
    print(f"Wrote {output.folder} in {time.perf_counter() - start:.0f} s.")


main()
