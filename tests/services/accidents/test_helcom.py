import csv

HELCOM = "accidents/helcom-shipping-accidents.csv"


def test_the_gulf_of_finland_agrees_with_a_plain_count(counted, public_data):
    with (public_data / HELCOM).open(encoding="utf-8", newline="") as file:
        rows = [
            (row["Acc_Type"].lower(), row["Colli_Type"].lower())
            for row in csv.DictReader(file)
            if 2004 <= float(row["Year"]) <= 2017
            and 59.2 <= float(row["Latitude"]) <= 60.8
            and 22.9 <= float(row["Longitude"]) <= 30.4
        ]
    with_vessel = sum("vessel" in hit for _, hit in rows)
    unsaid = sum(kind == "collision" and hit in ("", "n.i.") for kind, hit in rows)
    result = counted(public_data / HELCOM, (2004, 2017))
    found = [feature.properties for feature in result.map.features]
    collisions = [accident for accident in found if accident.cause == "collision"]
    groundings = sum(accident.cause == "grounding" for accident in found)
    assert groundings == sum("grounding" in kind for kind, _ in rows) == 76
    assert (len(collisions), with_vessel, unsaid) == (47, 40, 7)
    assert sum(bool(accident.oil_tanker) for accident in collisions) == 9
    assert (result.with_tanker, result.tanker_unknown, result.years) == (0, 3, 14)


def test_its_traps_are_reported(imported, public_data):
    report, _ = imported(public_data / HELCOM)
    assert report.unknown_types == {"v.serious accident": 1}
    assert "not used in 2014, 2015, 2016, 2017" in report.warnings[0]
