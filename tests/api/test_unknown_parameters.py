import pytest

HEADER = "X-Unknown-Parameters"


@pytest.fixture
def job(client):
    url = client.post("/processes/squares/execution", json={"inputs": {"numbers": [1]}})
    client.work()
    return url.headers["Location"]


def test_a_misspelt_parameter_is_told_and_changes_nothing(client, job):
    export = f"/networks/{client.get(f'{job}/results').json()['network_id']}/export"
    misspelt = client.get(f"{export}?format=bif")
    assert (misspelt.status_code, misspelt.headers[HEADER]) == (200, "format; nearest=f")
    assert misspelt.text == client.get(export).text
    assert HEADER not in client.get(f"{export}?f=bif").headers


@pytest.mark.parametrize(
    ("path", "status", "told"),
    [
        ("/jobs?processId=a&format=b", 422, "processId; nearest=processID, format; nearest=f"),
        ("/jobs?processID=a&minDuration=1&limit=1", 200, None),
        ("/jobs/none/results?plan=1&job_id=1", 404, "plan; nearest=plain, job_id; nearest=plain"),
        ("/health/live?%0D%0A%C3%A4,=1", 200, "%0D%0A%C3%A4%2C"),
        (f"/conformance?{'x' * 999}", 200, "x" * 40),
        (f"/conformance?{'&'.join('abcdefghijklm')}", 200, ", ".join("abcdefghij")),
    ],
)
def test_any_answer_names_them_briefly(client, path, status, told):
    answer = client.get(path)
    assert (answer.status_code, answer.headers.get(HEADER)) == (status, told)
