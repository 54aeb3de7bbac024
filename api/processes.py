"""The analyses, described as OGC processes."""

from importlib.metadata import version
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request
from pydantic import BaseModel, ConfigDict, Field
from pydantic.alias_generators import to_camel

from api.links import OGC_RELATION, JsonOnly, Link, Listing, link, listing_fields
from api.process_schemas import field_schemas
from services.analyses.catalogue import find_analysis, offered_processes
from services.contract.analysis import Analysis
from services.store.workspace import Page, Paging

router = APIRouter(tags=["Processes"])


class _Described(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel, validate_by_name=True)

    title: str
    description: str


class ProcessSummary(_Described):
    id: str
    version: str
    job_control_options: list[str]
    output_transmission: list[str] = ["value"]
    links: list[Link]


class OutputDescription(_Described):
    json_schema: dict[str, Any] = Field(alias="schema")


class InputDescription(OutputDescription):
    min_occurs: int
    max_occurs: int = 1


class Process(ProcessSummary):
    inputs: dict[str, InputDescription]
    outputs: dict[str, OutputDescription]
    example: dict[str, Any] = Field(description="An execution request that runs as it is.")


class ProcessQuery(Paging):
    f: JsonOnly = "json"


class ProcessList(Listing):
    processes: list[ProcessSummary]


@router.get("/processes")
def list_processes(request: Request, paging: Annotated[ProcessQuery, Query()]) -> ProcessList:
    offered = offered_processes(request.app.state.workspace.settings)
    shown = list(offered.values())[paging.offset : paging.offset + paging.limit]
    page = Page([_summary(request, analysis) for analysis in shown], len(offered))
    return ProcessList(processes=page.items, **listing_fields(request, page, paging))


@router.get("/processes/{process_id}")
def describe_process(request: Request, process_id: str) -> Process:
    offered = offered_processes(request.app.state.workspace.settings)
    analysis = offered.get(process_id) or find_analysis(process_id)
    inputs = analysis.inputs.model_json_schema()
    outputs = analysis.result.model_json_schema(mode="serialization")
    required = inputs.get("required", [])
    return Process(
        **dict(_summary(request, analysis)),
        inputs={
            name: InputDescription(**described, min_occurs=int(name in required))
            for name, described in _fields(inputs).items()
        },
        outputs={name: OutputDescription(**field) for name, field in _fields(outputs).items()},
        example={"inputs": analysis.example},
    )


def _summary(request: Request, analysis: Analysis[Any, Any]) -> ProcessSummary:
    path = f"/processes/{analysis.id}"
    return ProcessSummary(
        id=analysis.id,
        title=analysis.title,
        description=analysis.description,
        version=version("searisk"),
        job_control_options=["sync-execute"] * analysis.quick + ["async-execute", "dismiss"],
        links=[
            link(request, path, "self"),
            link(request, f"{path}/execution", OGC_RELATION + "execute"),
        ],
    )


def _fields(model_schema: dict[str, Any]) -> dict[str, dict[str, Any]]:
    return {
        name: {
            "title": schema.get("title", name),
            "description": schema.get("description", ""),
            "schema": schema,
        }
        for name, schema in field_schemas(model_schema).items()
    }
