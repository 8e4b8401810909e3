"""A town of four square zones in a row, and a folder to write its files in."""

import geopandas as gpd
import numpy as np
import shapely

from tnd_core import Study, minimum_distance_tree, read_problem, solve

NAMES = ("Acton", "Bruce", "Cook", "Döwner")
TRIPS = [("Acton", "Bruce", 1200), ("Bruce", "Acton", 30.5), ("Bruce", "Cook", 7), ("Cook", "Döwner", 45)]
CLEAN = "origin,destination,trips\n" + "".join(f"{a},{b},{trips}\n" for a, b, trips in TRIPS)


def centre(zone):
    return round(149.005 + zone / 100, 3), -35.305


def flows(problem):
    ids = problem.zone_ids
    return sorted((ids[i], ids[j], problem.demand[i, j]) for i, j in zip(*np.nonzero(problem.demand), strict=True))


class Town:
    def __init__(self, folder):
        self.folder = folder

    def frame(self, names=NAMES):
        squares = [shapely.box(149 + k / 100, -35.31, 149 + (k + 1) / 100, -35.30) for k in range(len(names))]
        return gpd.GeoDataFrame({"name": list(names)}, geometry=squares, crs=4326)

    def zones(self, names=NAMES):
        return self.write("zones.geojson", self.frame(names).to_json(drop_id=True))

    def write(self, name, content, encoding="utf-8"):
        path = self.folder / name
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    def read(self, trips=CLEAN, names=NAMES, **options):
        demand = self.write("trips.csv", trips) if isinstance(trips, str | bytes) else trips
        return read_problem(self.zones(names), demand, **options)

    def stops(self):
        rows = [f"s{k},{centre(k)[1]},{centre(k)[0]}\n" for k in range(4)]
        return self.write("stops.txt", "stop_id,stop_lat,stop_lon\n" + "".join(rows) + "far,-36,150\n")


def solved(problem, **networks):
    return Study(problem, "Town", solution=solve(problem), networks={"mst": minimum_distance_tree(problem), **networks})
