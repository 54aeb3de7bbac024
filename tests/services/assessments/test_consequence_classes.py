from services.analyses.chemical_spill_risk.result import VolumeClass
from services.assessments.consequence_classes import consequence_classes


def test_classes_are_found_by_their_shape():
    chemical = VolumeClass(
        min_m3=1e6,
        max_m3=None,
        probability_given_spill=1,
        annual_probability=0.25,
        return_period_years=None,
    )
    [found] = consequence_classes({"spill_classes": [chemical.model_dump()], "size_classes": [1]})
    assert (found.label, found.annual_probability) == ("1000000+ m3", 0.25)
    lives = {"min_lives": 1, "max_lives": 10, "annual_probability": 0.1}
    assert consequence_classes({"fatality_classes": [lives]})[0].label == "1-10 lives"
