"""Time the peer tools on the benchmark's inputs and print one JSON object.

Each task imports its own packages, so that its peak memory holds no other's,
and starts its clock after the imports.
"""

import csv
import json
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

Report = dict[str, str | float]

MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
DRIVABLE = {
    *MAIN_ROADS,
    *(f"{road}_link" for road in MAIN_ROADS),
    "residential",
    "unclassified",
    "living_street",
}


def time_spopt(source: str) -> Report:
    """Solve an OR-Library instance: shortest paths, then the p-median model."""
    import numpy as np
    import pulp
    from scipy.sparse.csgraph import shortest_path
    from spopt.locate import PMedian

    start = time.perf_counter()
    numbers = [int(word) for word in Path(source).read_text().split()]
    (nodes, _, medians), *edges = np.reshape(numbers, (-1, 3)).tolist()
    costs = np.zeros((nodes, nodes))
    for i, j, cost in edges:
        costs[i - 1, j - 1] = costs[j - 1, i - 1] = cost
    model = PMedian.from_cost_matrix(shortest_path(costs), np.ones(nodes), medians)
    model.solve(pulp.HiGHS(msg=False), results=False)
    return {
        "name": f"spopt {version('spopt')} with HiGHS {version('highspy')}",
        "seconds": time.perf_counter() - start,
        "objective": model.problem.objective.value(),
    }


def write_drivable(pbf: str, xml: str) -> Report:
    """Write an extract's drivable ways, with their nodes, as OSM XML."""
    import osmium

    with osmium.BackReferenceWriter(xml, ref_src=pbf, overwrite=True) as writer:
        for way in osmium.FileProcessor(pbf, osmium.osm.WAY):
            if way.tags.get("highway") in DRIVABLE:
                writer.add(way)
    return {}


def time_osmnx(xml: str, *tables: str) -> Report:
    """Build the simplified graph with travel times, and snap the tables' points."""
    import osmnx

    start = time.perf_counter()
    graph = osmnx.graph_from_xml(xml, retain_all=True)
    osmnx.add_edge_travel_times(osmnx.add_edge_speeds(graph, fallback=40))
    rows = [
        {name.lower()[:3]: value for name, value in row.items()}
        for table in tables
        for row in csv.DictReader(Path(table).read_text().splitlines())
    ]
    lons, lats = ([float(row[axis]) for row in rows] for axis in ("lon", "lat"))
    osmnx.nearest_nodes(graph, lons, lats)
    return {"name": f"OSMnx {version('osmnx')}", "seconds": time.perf_counter() - start}


TASKS: dict[str, Callable[..., Report]] = {
    "spopt": time_spopt,
    "drivable": write_drivable,
    "osmnx": time_osmnx,
}

if __name__ == "__main__":
    json.dump(TASKS[sys.argv[1]](*sys.argv[2:]), sys.stdout)
