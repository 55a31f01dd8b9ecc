"""Every form of a rotation, and every point group, means what it does in SciPy."""

import json

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

FORMS = {
    "bunge": lambda r: r.as_euler("ZXZ", degrees=True),
    "zyz": lambda r: r.as_euler("ZYZ", degrees=True),
    "wxyz": lambda r: np.roll(r.as_quat(), 1, axis=1),
    "xyzw": lambda r: -r.as_quat(),
    "matrix": lambda r: r.as_matrix().reshape(-1, 9),
}
GROUPS = {"2": "C2", "222": "D2", "3": "C3", "32": "D3", "4": "C4", "422": "D4", "6": "C6"}
GROUPS |= {"622": "D6", "23": "T", "432": "O"}


def count_nodes(run, path, rotations, form, symmetry):
    np.savetxt(path, FORMS[form](rotations))
    options = ["--domain", "so3", "--coords", form, "--symmetry", symmetry]
    return json.loads(run("nodes", path, "--json", *options).stdout)["nodes"]


@pytest.mark.parametrize("form", FORMS)
def test_forms_are_scipys(run, tmp_path, form):
    """With unlike groups on the two sides, an inverse or a permuted axis would split the orbit."""
    rotation = Rotation.random(random_state=1)
    left, right = Rotation.create_group("D3"), Rotation.create_group("O")
    orbit = Rotation.concatenate([h * rotation * right for h in left])
    assert count_nodes(run, tmp_path / "orbit.txt", orbit, form, "432,32") == 1
    assert count_nodes(run, tmp_path / "orbit.txt", orbit, form, "32,432") > 1


@pytest.mark.parametrize("name", GROUPS)
def test_groups_are_scipys(run, tmp_path, name):
    orbit = Rotation.random(random_state=2) * Rotation.create_group(GROUPS[name])
    assert count_nodes(run, tmp_path / "orbit.txt", orbit, "bunge", name) == 1
