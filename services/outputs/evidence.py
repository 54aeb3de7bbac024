"""The strength of a result's evidence: the part that every report shares."""

from collections.abc import Iterator, Sequence
from functools import partial

from models.evidence.importance import joint_strength
from models.evidence.schemes import GLOBAL_STRENGTH
from services.assessments.evidence import ResultEvidence
from services.assessments.records import Assessment, Signature
from services.contract.report import Chart, Judged, KeyFigure, Part, Table
from services.outputs.evidence_charts import draw_importance, draw_sensitivity
from services.reports.wording import percent, span, words

_VARIABLES_DRAWN = 14


def _signer(record: Assessment | Signature) -> str:
    """The author is as typed, but the key was checked."""
    return f"{record.author} (key: {record.key_name})" if record.key_name else record.author


def _review(record: Assessment) -> str:
    if record.action_by is None:
        return ""
    return (
        f" {words(record.action)} by {_signer(record.action_by)}, {record.updated:%Y-%m-%d}: "
        f"“{record.action_by.justification}”"
    )


def strength_figure(evidence: ResultEvidence) -> KeyFigure:
    if evidence.strength == "unrated":
        earlier = [r.scores for r in evidence.confirmed_earlier if r.scheme == GLOBAL_STRENGTH.id]
        why = "Nobody has judged it"
        if evidence.global_strength:
            why = "Some criteria are left open"
        elif earlier:
            why = f"An earlier run's rating, {joint_strength(earlier)}, was confirmed"
        return KeyFigure("Strength of evidence", "Not rated", why)
    authors = ", ".join(dict.fromkeys(_signer(record) for record in evidence.global_strength))
    due = "; review is due" if evidence.needs_review else ""
    return KeyFigure(
        "Strength of evidence", words(evidence.strength), f"As judged by {authors}{due}"
    )


def judged_series(evidence: ResultEvidence) -> list[Judged]:
    return evidence.judged_series()


def stage_two_tables(evidence: ResultEvidence) -> Iterator[Table]:
    model = {c.label: c.annual_probability for c in evidence.consequence_classes}
    for record in evidence.stage_two:
        due = " (needs review)" if record.needs_review else ""
        dated = "" if record.action_by else f", {record.updated:%Y-%m-%d}"
        yield Table(
            f"An assessor's judgement: {record.title}{due}",
            ("Consequence", "The model's probability a year", "The assessor's"),
            [
                (i.consequence_class, model[i.consequence_class], span((i.lower, i.upper)))
                for i in record.intervals
            ],
            f"{_signer(record)}{dated}, on {record.ratings.get('strength')} evidence: "
            f"“{record.justification}” Assumptions: "
            f"{'; '.join(record.assumptions) or 'none stated'}.{_review(record)}",
        )


def evidence_parts(evidence: ResultEvidence) -> Iterator[Part]:
    if evidence.ranking and (variables := evidence.ranking.variables):
        leading = sorted(variables, key=lambda v: -v.sensitivity)[:_VARIABLES_DRAWN]
        yield Chart(
            "sensitivity",
            "What the result is most sensitive to",
            "Each probability is varied in turn, with every hypothesis at its likeliest model.",
            partial(draw_sensitivity, variables=leading),
            1.3 + 0.26 * len(leading),
        )
        if any(variable.strength != "unrated" for variable in variables):
            yield Chart(
                "importance",
                "Where better evidence matters most",
                "Darker cells most need alternative hypotheses. Bias: ▲ conservative, ▼ "
                f"optimistic, ◆ both. {evidence.ranking.rule}",
                partial(draw_importance, variables=variables),
            )
            yield Table(
                "Importance of each variable",
                ("Variable", "Sensitivity", "Evidence", "Bias", "Priority"),
                [(v.title, v.sensitivity, v.strength, v.bias, v.priority) for v in variables],
            )
    yield Table(
        "What the import measured",
        ("Data", "From", "To", "Hours covered", "Rows", "Rejected"),
        [
            (
                m.name,
                f"{m.first_time:%Y-%m-%d}",
                f"{m.last_time:%Y-%m-%d}",
                m.covered_hours,
                m.rows_read,
                percent(m.rejected_share),
            )
            for m in evidence.measured
        ],
    )
    yield _records("The evidence as a whole", evidence.global_strength)
    yield _records("Ratings of data and models", evidence.ratings)
    yield _records("Effects of assumptions", evidence.assumptions)
    yield _records("Validity", evidence.validity)
    yield _records("Of an earlier run, confirmed against this one", evidence.confirmed_earlier)


def _records(title: str, records: Sequence[Assessment]) -> Table:
    def row(record: Assessment) -> tuple[str, ...]:
        flags = {"made for another sea": record.other_sea, "needs review": record.needs_review}
        return (
            "".join([record.title, *(f" ({flag})" for flag, holds in flags.items() if holds)]),
            ", ".join(
                f"{name.replace('_', ' ')} {level}" for name, level in record.ratings.items()
            ),
            ", ".join(f"{name} {band}" for name, band in record.scores.items() if band),
            f"{_signer(record)}: {record.justification}{_review(record)}",
        )

    sources = dict.fromkeys(record.credit.source for record in records if record.credit)
    note = f"Some started from the ratings of {'; '.join(sources)}." if sources else ""
    return Table(
        title, ("What", "Ratings", "Score", "By whom, and why"), [row(r) for r in records], note
    )
