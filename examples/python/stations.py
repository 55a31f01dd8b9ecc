"""Stations to a map and a spectrum.

python stations.py stations.csv mar    a table with columns lon, lat and the named one
python stations.py                     synthetic stations
"""

import sys

import matplotlib.pyplot as plt
import pandas as pd

import hamls

if len(sys.argv) == 3:
    stations, column = pd.read_csv(sys.argv[1]), sys.argv[2]
else:
    points, values, _ = hamls.sample(5000)
    stations, column = pd.DataFrame(points, columns=["lon", "lat"]).assign(signal=values), "signal"

model = hamls.fit(stations, stations[column], bandwidth=64, assess=True)
print(model)
print(f"mean: {model.coefficients[0]:.4g}")
print(f"misfit: {model.report['misfit']:.4g}")

model.save("model.nc")
model.grid(step=1).to_netcdf("grid.nc")

figure = plt.figure(figsize=(11, 3.5), layout="constrained")
model.plot(figure.add_subplot(1, 3, (1, 2), projection="mollweide"), nodes=stations)
spectrum = figure.add_subplot(1, 3, 3, xlabel="degree", ylabel="mean square")
spectrum.semilogy(model.spectrum())
figure.savefig("stations.png", dpi=150, bbox_inches="tight")
