"""A long time series on Dask: a wave that travels east, seen at fixed stations."""

import dask.array
import numpy as np
import xarray
from distributed import Client

import hamls
import hamls.dask


def main() -> None:
    points = np.random.default_rng(0).uniform((-180, -90), (180, 90), size=(1000, 2))
    # Real records would come from xarray.open_dataarray(path, chunks={"time": 250}).
    days = xarray.DataArray(dask.array.arange(1000, chunks=250), {"time": range(1000)})
    lon, lat = (xarray.DataArray(column, dims="station") for column in points.T)
    wave = np.sin(np.radians(2 * lon - 3.6 * days)) * np.cos(np.radians(lat)) ** 2
    records = xarray.DataArray(wave).assign_coords(lon=lon, lat=lat)

    # The stations' coordinates are the points. Nothing is fitted yet.
    coefficients = hamls.dask.coefficients(records.station, records, bandwidth=16, oversample=2)
    power = (coefficients**2).where(coefficients.l == 2).sum("coefficient")

    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None):
        print(f"mean square of degree 2: {power.mean().compute().item():.4f}")
        model = hamls.Model(coefficients.sel(time=25).values)
    print(model)
    print(f"at 90 E on the equator: {model([90, 0]):.4f}")


if __name__ == "__main__":  # worker processes import this file
    main()
