"""Crystal orientations with cubic symmetry: stiffness along one direction of the specimen."""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

import hamls


def youngs_modulus(orientations: Rotation) -> NDArray[np.float64]:
    """Of a copper crystal along the specimen's x axis, in GPa."""
    x, y, z = orientations.inv().apply([1, 0, 0]).T ** 2
    s11, s12, s44 = 0.0150, -0.0063, 0.0133
    return np.asarray(1 / (s11 - (2 * s11 - 2 * s12 - s44) * (x * y + y * z + z * x)))


random = np.random.default_rng(0)
grains = Rotation.from_quat(random.normal(size=(5000, 4)))
model = hamls.fit(grains, youngs_modulus(grains), domain="so3", symmetry="m-3m", bandwidth=16)
model.names, model.attrs["units"] = ["Young's modulus"], "GPa"
print(model)

others = Rotation.from_quat(random.normal(size=(200, 4)))
print(f"mean: {model.coefficients[0]:.4g}")
print(f"largest error: {abs(model(others) - youngs_modulus(others)).max():.3g}")
print(f"Goss orientation: {model([0, 45, 0]):.4g}")  # Bunge angles in degrees

model.plot(section={"phi2": 45})
plt.savefig("orientations.png", dpi=150)
