"""A synthetic city of square zones with numbers for ids, whose trips crowd toward one corner."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from tnd_core import read_problem

SIDE = 0.01  # degrees


class GridCity:
    def __init__(self, folder, across=9, trips=300, seed=0):
        random, zones = np.random.default_rng(seed), across**2
        x, y = np.divmod(np.arange(zones), across)
        squares = shapely.box(*(np.round(SIDE * each, 6) for each in (x, y, x + 1, y + 1)))
        columns = {"id": [str(100 + zone) for zone in range(zones)], "ward": np.where(x < across / 2, "West", "East")}
        self.frame = gpd.GeoDataFrame(columns, geometry=squares, crs=4326)
        pull = np.exp(-3 * np.hypot(x, y) / across)
        ends = random.choice(self.frame["id"], (trips, 2), p=pull / pull.sum())
        self.rows = pd.DataFrame({"origin": ends[:, 0], "destination": ends[:, 1]})
        self.rows["trips"] = random.integers(1, 9, trips)
        self.zones, self.trips = folder / "grid.geojson", folder / "grid_trips.csv"
        self.zones.write_text(self.frame.to_json(drop_id=True), "utf-8")
        self.rows.to_csv(self.trips, index=False)

    def read(self):
        return read_problem(self.zones, self.trips, zone_id="id")
