"""Write systems.tsv and datums.txt from PROJ's database.

Run it with a Python that has GDAL's bindings.
"""

from __future__ import annotations

import sqlite3
from pathlib import Path

from osgeo import gdal, osr

HERE = Path(__file__).parent
METHODS = {"longlat", "tmerc", "lcc", "aea", "omerc", "merc"}
NAD83 = ("NAD83", "North American Datum 1983", "North American Datum of 1983")
GRS80 = (6378137.0, 298.257222101)

# Datums on the GRS 80 or WGS 84 ellipsoid that EPSG takes to WGS 84 with no shift.
UNSHIFTED = """
    select d.code from geodetic_datum d
    join geodetic_crs g on (g.datum_auth_name, g.datum_code) = (d.auth_name, d.code)
    join helmert_transformation t
        on (t.source_crs_auth_name, t.source_crs_code) = (g.auth_name, g.code)
    join unit_of_measure u
        on (u.auth_name, u.code) = (t.translation_uom_auth_name, t.translation_uom_code)
    where d.auth_name = 'EPSG' and d.ellipsoid_code in (7019, 7030)
        and d.prime_meridian_code = 8901 and t.target_crs_code = 4326
        and t.auth_name = 'EPSG' and not t.deprecated
    group by d.code
    having min(abs(t.tx) + abs(t.ty) + abs(t.tz)) = 0
        and max((abs(t.tx) + abs(t.ty) + abs(t.tz)) * u.conv_factor) < 4
"""
SYSTEMS = """
    select auth_name, code, name from crs_view
    where type in ('projected', 'geographic 2D', 'geographic 3D', 'compound')
        and (auth_name = 'EPSG' or auth_name = 'ESRI' and code between 102000 and 103999)
    order by cast(code as integer)
"""


def open_database() -> sqlite3.Connection:
    paths = (Path(folder, "proj.db") for folder in osr.GetPROJSearchPaths())
    return sqlite3.connect(f"file:{next(filter(Path.exists, paths))}?mode=ro", uri=True)


def datums(db: sqlite3.Connection) -> dict[str, list[str]]:
    """Return the names, by code, of the datums that count as WGS 84."""
    unshifted = {code for (code,) in db.execute(UNSHIFTED)} | {6326}
    aliases = """select alt_name from alias_name where table_name = 'geodetic_datum'
        and auth_name = 'EPSG' and code = ? and source = 'ESRI'"""
    rows = db.execute("select code, name from geodetic_datum where auth_name = 'EPSG'")
    return {
        str(code): [name, *(alias for (alias,) in db.execute(aliases, (code,)))]
        for code, name in rows.fetchall()
        if code in unshifted or name.startswith(NAD83)
    }


def terms(srs: osr.SpatialReference) -> dict[str, str]:
    """Return a system's PROJ terms, with a UTM zone spelled out."""
    pairs = (term[1:].partition("=") for term in srs.ExportToProj4().split())
    found = {key: value for key, _, value in pairs}
    if found.get("proj") == "utm":
        found["proj"], found["k"], found["x_0"] = "tmerc", "0.9996", "500000"
        found["lon_0"] = str(6 * int(found["zone"]) - 183)
        found["y_0"] = "10000000" if "south" in found else "0"
    return found


def definition(srs: osr.SpatialReference, accepted: set[str]) -> list[str]:
    """Return the columns after the name: none if the system is not supported."""
    county_grid = srs.GetAttrValue("DATUM").startswith("NAD_1983_HARN_Adj")
    if srs.GetAuthorityCode("DATUM") not in accepted and not county_grid:
        return []
    found = terms(srs)
    method = found.get("proj", "")
    in_degrees = abs(srs.GetAngularUnits() - 0.0174533) < 1e-6
    if method not in METHODS or "axis" in found or not in_degrees:
        return []
    if method == "longlat":
        return [method]
    if method == "omerc" and "no_uoff" not in found:
        method = "omerc-centre"
    found["k"] = found.get("k", found.get("k_0", "1"))
    found["lat_1"] = found.get("lat_1", found.get("lat_ts", "0"))
    found["lat_2"] = found.get("lat_2", found["lat_1"])
    found["lon_0"] = found.get("lon_0", found.get("lonc", "0"))
    found["gamma"] = found.get("gamma", found.get("alpha", "0"))
    keys = ("lat_0", "lon_0", "k", "x_0", "y_0", "lat_1", "lat_2", "alpha", "gamma")
    values = [srs.GetLinearUnits(), *(float(found.get(key, 0)) for key in keys)]
    if found.get("nadgrids") == "@null":
        values += [GRS80[0], 0]
    elif srs.GetSemiMajor() != GRS80[0]:
        values += [srs.GetSemiMajor(), srs.GetInvFlattening()]
    return [method, *(f"{value:.12g}" if value else "" for value in values)]


def main() -> None:
    gdal.PushErrorHandler("CPLQuietErrorHandler")  # some systems have no PROJ terms
    db = open_database()
    about = dict(db.execute("select key, value from metadata").fetchall())
    header = [
        f"# Made by generate.py from the database of PROJ {about['PROJ.VERSION']}",
        f"# (EPSG Dataset {about['EPSG.VERSION']}, Esri's codes). See NOTICE.",
    ]
    accepted = datums(db)
    names = sorted({name for aliases in accepted.values() for name in aliases})
    rows = []
    for authority, code, name in db.execute(SYSTEMS).fetchall():
        srs = osr.SpatialReference()
        srs.SetFromUserInput(f"{authority}:{code}")
        srs.StripVertical()
        srs.DemoteTo2D(None)
        known = definition(srs, set(accepted)) if srs.GetAttrValue("DATUM") else []
        if known or authority == "EPSG":
            rows.append("\t".join([str(code), name, *known]).rstrip("\t"))
    for file, lines in (("datums.txt", names), ("systems.tsv", rows)):
        (HERE / file).write_text("\n".join([*header, *lines, ""]), encoding="utf-8")


if __name__ == "__main__":
    main()
