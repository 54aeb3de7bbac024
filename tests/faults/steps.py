"""A made-up analysis whose chunks keep a journal, and wait, crash or die when told to."""

import os
import signal
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from models.parameters import Strict
from services.contract.analysis import Analysis, Result
from services.contract.provenance import provenance_of


class StepsInputs(Strict):
    folder: str
    steps: list[str]


class StepsResult(Result):
    total: float


def draws(seed):
    return np.random.default_rng(seed).random(100)


def take_step(chunk):
    folder, index, step = Path(chunk[0]), *chunk[1:]
    with (folder / "journal").open("a") as journal:
        journal.write(f"{index} {os.getpid()}\n")
    while step.startswith("wait") and not (folder / f"go-{index}").exists():
        time.sleep(0.02)
    if step.endswith("raise"):
        raise RuntimeError("secret detail")
    if step.endswith("die"):
        os.kill(os.getpid(), signal.SIGKILL)
    bulk = np.random.default_rng(0).random(500_000 if step == "large" else 0)
    return {"draws": draws(index), "bulk": bulk}


def _run(inputs, context):
    chunks = [(inputs.folder, index, step) for index, step in enumerate(inputs.steps)]
    total = sum(part["draws"].sum() for part in context.map("Steps", take_step, chunks))
    return StepsResult(total=total, warnings=[], provenance=provenance_of(inputs))


STEPS = Analysis(
    "steps", "Steps", "Made up.", StepsInputs, StepsResult, _run, {"folder": "", "steps": []}
)
QUICK_STEPS = replace(STEPS, id="quick-steps", quick=True)
