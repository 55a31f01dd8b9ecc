import pytest
from cli_tables import random_lonlat, save, smooth


@pytest.fixture(autouse=True)
def _work_in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def stations(tmp_path):
    """600 random nodes with the field t."""
    nodes = random_lonlat(600)
    return save(tmp_path / "stations.csv", nodes, smooth(nodes), header="lon,lat,t")
