import json
from pathlib import Path

import cochain
import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely


@pytest.fixture
def parcels():
    columns = {"Name": ["west", "east"], "AREA": [16, 0.1 + 0.2], "fid": [7, 8], "sold": pd.to_datetime(["2020-01-02", None])}
    return geopandas.GeoDataFrame(columns, geometry=[shapely.box(0, 0, 4, 4), shapely.box(4, 0, 8, 4)], crs=25832)


@pytest.fixture
def flood():
    return geopandas.GeoDataFrame({"id": [1]}, geometry=[shapely.box(3, 1, 6, 2)], crs="EPSG:25832")


def test_a_frame_is_one_operand_and_may_be_empty(parcels):
    assert cochain.arrange(parcels).operands == ("a",)
    assert cochain.arrange(parcels, split=True).select("east").measure == 16
    with pytest.warns(cochain.Warning, match="'b' and 1 more enclose nothing"):
        assert cochain.arrange([parcels, parcels[:0], geopandas.GeoDataFrame()]).select("a - b").measure == 32


def test_two_systems_are_warned_of(parcels, flood):
    with pytest.warns(cochain.Warning, match="input 0 is in EPSG:25832, but input 1 is in EPSG:4326"):
        cochain.arrange([parcels, flood.set_crs(4326, allow_override=True)])
    cochain.arrange(flood.set_crs(3857, allow_override=True)).write("flood.geojson")
    with pytest.warns(cochain.Warning, match="flood.geojson is in EPSG:3857"):
        cochain.arrange([parcels, "flood.geojson"])


@pytest.mark.parametrize("split", [False, True])
def test_the_system_and_the_columns_reach_files_and_frames(parcels, flood, split):
    plan = cochain.arrange([parcels, flood], split=split)
    parcels["AREA"] = 0  # too late to matter
    plan.write("plan.geojson")
    for frame in geopandas.read_file("plan.geojson"), plan.to_geopandas():
        assert frame.crs == flood.crs and np.allclose(frame.area, plan.measures)
        assert dict(zip(frame["Name"], frame["AREA"])) == {"west": 16, "east": 0.1 + 0.2}
        assert frame["sold"].isna().sum() == frame["id"].isna().sum() == 2
    assert plan.features(0)[0].properties["sold"] == "2020-01-02T00:00:00"
    assert plan.select("a & c" if split else "a & b").to_geopandas().area.sum() == (1 if split else 3)


def test_a_written_map_converts_to_a_geopackage(parcels, flood):
    cochain.arrange([parcels, flood]).write("plan.geojson")
    rows = json.loads(Path("plan.geojson").read_text())["features"]
    assert [row["id"] for row in rows] == [0, 1, 2, 3]
    # As GDAL converts it: with the numbers of the rows that it finds.
    frame = pyogrio.read_dataframe("plan.geojson", fid_as_index=True, columns=["AREA", "area_2", "fid_2", "id", "Name"])
    pyogrio.write_dataframe(frame.reset_index(), "plan.gpkg")
    assert frame.index.is_unique and geopandas.read_file("plan.gpkg").shape == (4, 6)
