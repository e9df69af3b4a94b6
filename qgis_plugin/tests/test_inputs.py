"""Whatever QGIS shows as a layer reaches the program as the user sees it."""

import json

import pytest
from support import SIOUX_INPUTS, TOWN_INPUTS, rows, run, shared, summary


def in_memory(path, crs):
    import processing

    parameters = {"INPUT": path, "TARGET_CRS": crs, "OUTPUT": "memory:"}
    return processing.run("native:reprojectlayer", parameters)["OUTPUT"]


def checked(tmp_path, **parameters):
    run("check", **parameters, OUTPUT=tmp_path, LOAD=False)
    return json.loads((tmp_path / "check.json").read_text())


def test_memory_layers_in_three_projections_give_the_same_plan(project, tmp_path):
    # State Plane in feet, UTM, and one that the program alone cannot read.
    systems = dict(zip(SIOUX_INPUTS, ("EPSG:6574", "EPSG:32614", "ESRI:54009")))
    layers = {name: in_memory(path, systems[name]) for name, path in SIOUX_INPUTS.items()}
    plain = summary(run("plan", **SIOUX_INPUTS, OPEN=3, OUTPUT=tmp_path / "plain", LOAD=False)["OUTPUT"])
    projected = summary(run("plan", **layers, OPEN=3, OUTPUT=tmp_path / "projected", LOAD=False)["OUTPUT"])
    assert projected["open_shelters"] == plain["open_shelters"]
    assert projected["upper_bound"] == pytest.approx(plain["upper_bound"], rel=1e-3)
    assert not project.mapLayers()


@pytest.mark.parametrize("inputs", [SIOUX_INPUTS, TOWN_INPUTS], ids=["points", "table"])
def test_only_selected_features_are_used(project, tmp_path, inputs):
    from qgis.core import QgsProcessingFeatureSourceDefinition, QgsVectorLayer

    people = project.addMapLayer(QgsVectorLayer(inputs["POPULATION"], "people"))
    chosen = list(people.getFeatures())[:3]
    people.selectByIds([feature.id() for feature in chosen])
    selection = QgsProcessingFeatureSourceDefinition(people.id(), selectedFeaturesOnly=True)
    found = checked(tmp_path, **{**inputs, "POPULATION": selection})
    assert found["population"]["total"] == sum(float(feature["population"]) for feature in chosen)


def test_a_joined_field_can_be_picked(project, tmp_path):
    from qgis.core import QgsVectorLayer, QgsVectorLayerJoinInfo

    people = project.addMapLayer(QgsVectorLayer(SIOUX_INPUTS["POPULATION"], "people"))
    ids = [feature["id"] for feature in people.getFeatures()]
    (tmp_path / "été.csv").write_text("key,visitors\n" + "".join(f"{key},7\n" for key in ids))
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(project.addMapLayer(QgsVectorLayer(str(tmp_path / "été.csv"), "été")))
    join.setJoinFieldName("key")
    join.setTargetFieldName("id")
    people.addJoin(join)
    found = checked(tmp_path, **{**SIOUX_INPUTS, "POPULATION": people.id()}, POPULATION_FIELD="été_visitors")
    assert found["population"]["total"] == 7 * len(ids)


def test_a_census_table_joins_to_shapes(project, tmp_path):
    def cambridge(name):
        return shared(f"cambridge-ma/cambridge_{name}")

    found = checked(
        tmp_path,
        ROADS=cambridge("centerlines.geojson"),
        POPULATION=cambridge("blockgroups_2020.geojson"),
        POPULATION_TABLE=cambridge("population_bg.csv"),
        SHELTERS=cambridge("shelters.geojson"),
        CLOSURES=cambridge("flood_100yr.geojson"),
    )
    assert found["population"]["total"] == 118403
    assert rows(tmp_path / "check_closed_roads.geojson")


def test_osm_as_a_layer_keeps_its_tags(project, tmp_path):
    from qgis.core import QgsVectorLayer

    lines = QgsVectorLayer(f"{TOWN_INPUTS['ROADS']}|layername=lines", "lines")
    checked(tmp_path / "file", **{**TOWN_INPUTS, "ROADS": lines})
    assert (tmp_path / "file" / "inputs" / "roads.osm").is_file()
    checked(tmp_path / "copy", **{**TOWN_INPUTS, "ROADS": in_memory(lines, "EPSG:3857")})

    def streets(folder):
        return {(r["name"], r["oneway"], r["speed_kmh"]) for r in rows(tmp_path / folder / "check_roads.geojson")}

    assert streets("copy") == streets("file")


def test_odd_attributes_and_shapes_are_written(project, tmp_path):
    from qgis.core import NULL, QgsFeature, QgsGeometry, QgsVectorLayer
    from qgis.PyQt.QtCore import QDate

    fields = "field=id:string&field=name:string&field=capacity:double&field=seen:date"
    sites = QgsVectorLayer(f"CurvePolygonZ?crs=EPSG:4326&{fields}", "sites", "memory")
    x, y = next(QgsVectorLayer(SIOUX_INPUTS["SHELTERS"]).getFeatures()).geometry().asPoint()
    shapes = (
        f"CurvePolygonZ(CircularStringZ({x} {y} 1, {x + 1e-4} {y} 1, {x} {y} 1))",
        f"PolygonZ(({x} {y} 0, {x + 2e-4} {y + 2e-4} 0, {x + 2e-4} {y} 0, {x} {y + 1e-4} 0, {x} {y} 0))",
    )
    values = (["007", 'École "A"', float("nan"), QDate(2026, 1, 2)], ["008", "Bow tie", NULL, NULL])
    for wkt, attributes in zip(shapes, values):
        feature = QgsFeature(sites.fields())
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
        feature.setAttributes(attributes)
        assert sites.dataProvider().addFeature(feature)
    checked(tmp_path, **{**SIOUX_INPUTS, "SHELTERS": sites})
    found = [(row["shelter_id"], row["name"], row["capacity"]) for row in rows(tmp_path / "check_shelters.geojson")]
    assert found == [("007", 'École "A"', None), ("008", "Bow tie", None)]


def test_a_table_in_feet_takes_the_chosen_columns_and_system(project, tmp_path):
    from qgis.core import QgsCoordinateReferenceSystem

    points = [
        feature.geometry().asPoint() for feature in in_memory(SIOUX_INPUTS["POPULATION"], "EPSG:6574").getFeatures()
    ]
    table = tmp_path / "people.csv"
    table.write_text("a,b,n\n" + "".join(f"{point.x()},{point.y()},10\n" for point in points))
    found = checked(
        tmp_path / "out",
        **{**SIOUX_INPUTS, "POPULATION": table},
        POPULATION_X_FIELD="a",
        POPULATION_Y_FIELD="b",
        POPULATION_FIELD="n",
        CRS=QgsCoordinateReferenceSystem("EPSG:6574"),
    )
    assert found["population"]["total"] == 10 * len(points)
    assert found["population"]["outside"] == 0
