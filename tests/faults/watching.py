"""Submit a job of made-up steps to a real server, and watch what its workers do."""

import os
from pathlib import Path
from tempfile import mkdtemp

from tests.faults.steps import draws
from tests.servers import Installation, finished, wait_until

LEASE_SECONDS = 2
MAX_INTERRUPTIONS = 3


def installation_with_steps(home, max_interruptions=MAX_INTERRUPTIONS, **settings):
    installation = Installation(
        home, lease_seconds=LEASE_SECONDS, max_interruptions=max_interruptions, **settings
    )
    here = Path(__file__).parent
    installation.environment["PYTHONPATH"] = f"{here / 'site'}{os.pathsep}{here.parent.parent}"
    return installation


class Job:
    def __init__(self, client, folder, *steps, quick=False):
        self.client, self.steps, self.folder = client, steps, Path(mkdtemp(dir=folder))
        (self.folder / "journal").touch()
        inputs = {"folder": str(self.folder), "steps": steps}
        accepted = client.post(
            f"/processes/{'quick-steps' if quick else 'steps'}/execution",
            json={"inputs": inputs},
            headers={"Prefer": "respond-async"},
        )
        assert accepted.status_code == 201, accepted.text
        self.url = f"/jobs/{accepted.json()['jobID']}"

    def status(self):
        return self.client.get(self.url).json()

    def starts(self):
        """How often each chunk was begun."""
        return [len(self._runners(index)) for index in range(len(self.steps))]

    def runner_of(self, index, *, attempt=1):
        """The id of the process, once it is inside that chunk."""
        runners = wait_until(lambda: self._runners(index)[attempt - 1 :], f"chunk {index}")
        return runners[0]

    def release(self, index):
        (self.folder / f"go-{index}").touch()

    def succeeds(self):
        """Wait for the end, and compare the result with the same sum taken here."""
        job = finished(self.client, self.url)
        assert job["status"] == "successful", job["message"]
        assert [(s["done"], s["chunks"]) for s in job["stages"]] == [(len(self.steps),) * 2]
        undisturbed = sum(draws(index).sum() for index in range(len(self.steps)))
        assert self.client.get(f"{self.url}/results").json()["total"] == undisturbed
        return job

    def fails(self):
        """Wait for the end, and give the cause that the user is told."""
        assert finished(self.client, self.url)["status"] == "failed"
        answer = self.client.get(f"{self.url}/results")
        assert answer.status_code == 500
        return answer.json()["detail"]

    def _runners(self, index):
        lines = (line.split() for line in (self.folder / "journal").read_text().splitlines())
        return [int(pid) for chunk, pid in lines if int(chunk) == index]
