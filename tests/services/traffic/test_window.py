from types import SimpleNamespace

import numpy as np

from services.ais.coverage import Coverage
from services.files.import_reports import AisReport
from services.traffic.window import TimeWindow, period_of


def test_a_window_warns_of_its_own_gaps_only(tmp_path):
    coverage = Coverage()
    coverage.extend(np.concatenate([np.arange(0, 3601, 30) + 3600 * hour for hour in (0, 4, 6)]))
    coverage.save(tmp_path)
    report = AisReport.model_construct(warnings=[*coverage.warnings(), "Another."])

    def warnings(**window):
        ais = SimpleNamespace(folder=tmp_path)
        return [text[:30] for text in period_of(TimeWindow(**window), ais, report).report.warnings]

    assert warnings() == ["The data cover 3.0 of the 7.0 ", "Another."]
    assert warnings(start="1970-01-01T04:00") == ["The data cover 2.0 of the 3.0 ", "Another."]
    assert warnings(end="1970-01-01T02:00") == ["Another."]
