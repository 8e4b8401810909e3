"""Small synthetic bus towns, as whole GTFS feeds, with riders."""

import math
import random

import numpy as np
import pandas as pd

from tests.feeds import clock

HUB = (10.0, 50.0)
_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class BusTown:
    """Its spokes leave from one hub. DATE is a Wednesday of the school term."""

    def __init__(self):
        self.stops, self.routes, self.trips, self.calls, self.bands = {"hub": HUB}, [], [], [], []

    def spoke(self, name, bearing, count, metres=700):
        """Its stops, from the hub."""
        for k in range(1, count + 1):
            east, north = k * metres * math.sin(bearing), k * metres * math.cos(bearing)
            self.stops[f"{name}{k}"] = round(HUB[0] + east / 71_700, 6), round(HUB[1] + north / 111_200, 6)
        return ["hub", *(f"{name}{k}" for k in range(1, count + 1))]

    def trip(self, route, stops, start, hop, service="all", block="", direction=0):
        """Returns its end."""
        if route not in self.routes:
            self.routes.append(route)
        trip_id = f"t{len(self.trips)}"
        row = {"route_id": route, "service_id": service, "trip_id": trip_id, "direction_id": direction}
        self.trips.append(row | {"block_id": block, "trip_headsign": f"To {stops[-1]}"})
        for turn, stop in enumerate(stops):
            time = clock(start + hop * turn)
            self.calls.append((trip_id, time, time, stop, turn))
        return start + hop * (len(stops) - 1)

    def there_and_back(self, route, stops, minutes, hop=120, *, offset=0, rest=0, hours=(6, 11), **options):
        """`options` may give the `service`, `blocks`, and a `return_route` of its own."""
        free = []  # when each vehicle is back
        service = options.get("service", "all")
        for start in range(3600 * hours[0] + offset, 3600 * hours[1], 60 * minutes):
            vehicle = next((k for k, time in enumerate(free) if time <= start), len(free))
            block = f"{route}-{service}-{vehicle}" if options.get("blocks") else ""
            turns = self.trip(route, stops, start, hop, service, block) + rest
            back = self.trip(options.get("return_route", route), stops[::-1], turns, hop, service, block, 1)
            free[vehicle : vehicle + 1] = [back + rest]

    def in_bands(self, route, stops, minutes, exact):
        for direction, way in enumerate((stops, stops[::-1])):
            self.trip(route, way, 0, 120, direction=direction)
            for start, end in ((6, 7.25), (7.25, 8.5), (8.5, 11)):
                times = clock(int(3600 * start)), clock(int(3600 * end))
                self.bands.append((self.trips[-1]["trip_id"], *times, 60 * minutes, int(exact)))

    def write(self, folder):
        def week(service, days, last="20260630"):
            return (service, *(int(day < days) for day in range(7)), "20260101", last)

        agency = ("bus", "Synthetic Buses", "https://example.com", "Europe/Berlin")
        tables = {
            "agency": ([agency], ["agency_id", "agency_name", "agency_url", "agency_timezone"]),
            "stops": (
                [(stop, stop.title(), *at) for stop, at in self.stops.items()],
                ["stop_id", "stop_name", "stop_lon", "stop_lat"],
            ),
            "routes": (
                [(route, "bus", route, 3) for route in self.routes],
                ["route_id", "agency_id", "route_short_name", "route_type"],
            ),
            "trips": (self.trips, None),
            "stop_times": (self.calls, ["trip_id", "arrival_time", "departure_time", "stop_id", "stop_sequence"]),
            "frequencies": (self.bands, ["trip_id", "start_time", "end_time", "headway_secs", "exact_times"]),
            "calendar": (
                [week("all", 7), week("weekdays", 5), week("term", 5, "20260331")],
                ["service_id", *_WEEK, "start_date", "end_date"],
            ),
            "calendar_dates": ([("weekdays", "20260216", 2)], ["service_id", "date", "exception_type"]),
        }
        folder.mkdir(exist_ok=True)
        for name, (rows, columns) in tables.items():
            if rows:
                pd.DataFrame(rows, columns=columns).to_csv(folder / f"{name}.txt", index=False)
        return folder

    def riders(self, count, weights, seed=0):
        """Origins and destinations near the stops. `weights` go by the first letter of a stop's id."""
        rng, points = np.random.default_rng(seed), np.array(list(self.stops.values()))
        chances = np.array([weights.get(stop[0], 1) for stop in self.stops], float)
        ends = points[rng.choice(len(points), (2, count), p=chances / chances.sum())]
        return (ends + rng.normal(0, 0.001, ends.shape)).round(5)

    def write_riders(self, riders, file, **more):
        columns = ["origin_lon", "origin_lat", "destination_lon", "destination_lat"]
        pd.DataFrame(np.hstack(riders), columns=columns).assign(**more).to_csv(file, index=False)
        return file


def random_town(seed):
    """With blocks or none, rests or none, bands, a loop, one-way routes, and services for several kinds of day."""
    rng, town = random.Random(seed), BusTown()
    rest, blocks = rng.choice([0, 120, 300]), rng.random() < 0.6
    spokes = [town.spoke(name, 1.2 * k + rng.random() / 2, rng.randint(4, 7)) for k, name in enumerate("abcde")]
    for name, stops in zip("abc", spokes, strict=False):
        options = {"service": rng.choice(["all", "weekdays", "term"]), "blocks": blocks, "rest": rest}
        if rng.random() < 0.3:
            options["return_route"] = f"{name} back"
        minutes, hop = rng.choice([10, 15, 25, 40]), rng.choice([100, 150])
        town.there_and_back(name, stops, minutes, hop, offset=60 * rng.randrange(10), **options)
    town.in_bands("d", spokes[3], rng.choice([11, 20]), rng.random() < 0.5)
    for start in range(6 * 3600, 11 * 3600, 1800):
        town.trip("e", [*spokes[4], *spokes[4][-2::-1]], start, 120, "weekdays")
    return town, town.riders(120, {name: rng.choice([0.1, 1, 5]) for name in "abcde"}, seed)


def pulse_town(spokes=8, hours=(6, 20)):
    """All its buses reach the hub together every hour, and leave five minutes later."""
    town = BusTown()
    for k, name in enumerate("abcdefgijklm"[:spokes]):
        stops = town.spoke(name, 2 * math.pi * k / spokes, 9 + k % 4)
        ride = 130 * (len(stops) - 1)
        for start in range(3600 * hours[0], 3600 * hours[1], 3600):
            town.trip(name, stops, start, 130, block=name)
            town.trip(name, stops[::-1], start + 3300 - ride, 130, block=name, direction=1)
    return town
