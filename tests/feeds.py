"""Small synthetic GTFS feeds, written from plain values."""

import random
from pathlib import Path
from typing import NamedTuple

import pandas as pd

DATE = "2026-02-11"


class Call(NamedTuple):
    stop: str
    arrival: int  # seconds
    departure: int
    boards: bool = True
    alights: bool = True


class Trip(NamedTuple):
    id: str
    route: str
    calls: list[Call]
    block: str = ""


class Rule(NamedTuple):
    """A row of transfers.txt."""

    transfer_type: int
    from_stop_id: str = ""
    to_stop_id: str = ""
    min_transfer_time: int | str = ""
    from_route_id: str = ""
    to_route_id: str = ""
    from_trip_id: str = ""
    to_trip_id: str = ""


class Feed(NamedTuple):
    stops: dict[str, tuple[float, float]]  # longitude and latitude
    trips: list[Trip]
    rules: tuple[Rule, ...] = ()

    def write(self, folder: Path) -> Path:
        """Every trip runs on every day of 2026."""
        days = dict.fromkeys(("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"), 1)
        tables = {
            "stops": [
                {"stop_id": stop, "stop_name": stop, "stop_lon": lon, "stop_lat": lat}
                for stop, (lon, lat) in self.stops.items()
            ],
            "routes": [
                {"route_id": route, "route_short_name": route, "route_type": 3}
                for route in sorted({trip.route for trip in self.trips})
            ],
            "trips": [
                {"trip_id": trip.id, "route_id": trip.route, "service_id": "daily", "block_id": trip.block}
                for trip in self.trips
            ],
            "stop_times": [
                {
                    "trip_id": trip.id,
                    "stop_sequence": turn,
                    "stop_id": call.stop,
                    "arrival_time": clock(call.arrival),
                    "departure_time": clock(call.departure),
                    "pickup_type": int(not call.boards),
                    "drop_off_type": int(not call.alights),
                }
                for trip in self.trips
                for turn, call in enumerate(trip.calls)
            ],
            "calendar": [{"service_id": "daily", **days, "start_date": "20260101", "end_date": "20261231"}],
            "transfers": self.rules,
        }
        folder.mkdir(exist_ok=True)
        for name, rows in tables.items():
            if rows:
                pd.DataFrame(rows).to_csv(folder / f"{name}.txt", index=False)
        return folder


def clock(seconds):
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def every(minutes, route, stops, ride_minutes, hours=(6, 10)):
    """A route's trips one way, with the same ride between each two stops."""
    trips = []
    for start in range(3600 * hours[0], 3600 * hours[1], 60 * minutes):
        times = [start + 60 * ride_minutes * turn for turn in range(len(stops))]
        calls = [Call(stop, time, time) for stop, time in zip(stops, times, strict=True)]
        trips.append(Trip(f"{route}-{stops[0]}-{start}", route, calls))
    return trips


def random_point(rng):
    return round(10 + rng.uniform(0, 0.07), 6), round(50 + rng.uniform(0, 0.02), 6)


def random_feed(seed, first_hour):
    """With loops, blocks, hops of no length, limits on boarding and every kind of rule for transfers."""
    rng = random.Random(seed)
    stops = {f"s{number}": random_point(rng) for number in range(12)}
    names = list(stops)
    trips = []
    for number in range(24):
        goes_on = trips and rng.random() < 0.4
        if goes_on:
            last, block = trips[-1].calls[-1], trips[-1].block
            stop, time = last.stop, last.departure + rng.choice([0, 60, 590, 660])
        else:
            stop, time, block = rng.choice(names), int(3600 * first_hour) + 60 * rng.randrange(70), f"b{number}"
        calls = []
        for _ in range(rng.randint(2, 6)):
            dwell = rng.choice([0, 0, 0, 45]) if calls else 0
            calls.append(Call(stop, time, time + dwell, rng.random() > 0.1, rng.random() > 0.1))
            stop, time = rng.choice(names), time + dwell + rng.choice([0, 0, 60, 100, 240])
        calls[-1] = calls[-1]._replace(departure=calls[-1].arrival)
        trips.append(Trip(f"t{number}", f"r{number % 3}", calls, block))

    pairs = rng.sample([(a, b) for a in names for b in names], 25) + [(name, name) for name in rng.sample(names, 5)]
    rules = []
    for a, b in dict.fromkeys(pairs):
        rules.append(Rule(rng.choice([1, 2, 2, 3]), a, b, rng.choice([0, 0, 120, 400])))
        if rng.random() < 0.4:
            rules.append(Rule(rng.choice([0, 2, 3]), a, b, 30, from_route_id="r0", to_route_id=rng.choice(["", "r1"])))
        if rng.random() < 0.3:
            rules.append(Rule(rng.choice([2, 3]), a, b, 0, to_trip_id=rng.choice(trips).id))
    for before, after in rng.sample([(a, b) for a in trips for b in trips if a is not b], 12):
        if after.calls[0].departure >= before.calls[-1].arrival:
            rules.append(Rule(4, from_trip_id=before.id, to_trip_id=after.id))
    for number in rng.sample(range(len(trips) - 1), 4):
        rules.append(Rule(5, from_trip_id=f"t{number}", to_trip_id=f"t{number + 1}"))
    return Feed(stops, trips, tuple(rules) if seed % 3 else ())
