"""Reading tables, against pandas. Both use one thread; our time is that of a whole process."""

from functools import partial

import numpy as np
import pandas as pd

from bench.harness import Bench

ROWS = 1_000_000
FORMS = {
    "few digits": "{:.4f},{:.4f},{:.2f}\n",
    "17 digits": "{!r},{!r},{!r}\n",
    "few digits and quoted names": '{:.4f},{:.4f},{:.2f},"Cape Town, Airport"\n',
}


def run(bench: Bench) -> None:
    """pandas keeps its default parser, which is its quickest and doesn't round exactly."""
    numbers = np.random.default_rng(1).uniform([-180, -90, -40], [180, 90, 40], (ROWS, 3)).tolist()
    path = bench.scratch / "table.csv"
    for name, form in FORMS.items():
        header = "lon,lat,t,name\n" if '"' in form else "lon,lat,t\n"
        path.write_text(header + "".join(form.format(*row) for row in numbers))
        ours = min((bench.driver("read_table", path) for _ in range(3)), key=lambda p: p.seconds)
        read = partial(pd.read_csv, path, usecols=["lon", "lat", "t"])
        theirs = bench.seconds(read)
        if not np.allclose(np.array(ours.stdout.split(), float), [ROWS, read()["t"].sum()]):
            raise RuntimeError("the two readers disagree")
        bench.report(
            f"CSV of 1e6 rows, {name}: pandas / hamls",
            theirs / ours.seconds,
            f"{ours.seconds:.3f} s against {theirs:.3f} s",
            at_least=1,
        )

    block = "".join(FORMS["few digits"].format(*row) for row in numbers)
    with path.open("w") as file:
        file.writelines(10 * [block])
    large = bench.driver("read_table", path)
    path.unlink()
    bench.report(
        "CSV of 1e7 rows: peak bytes a row, of which the arrays take 24",
        large.megabytes * 1e6 / (10 * ROWS),
        f"{large.seconds:.2f} s",
        at_most=26,
    )
