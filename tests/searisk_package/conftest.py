import pytest

from tests.manual.pages import with_the_manuals_files
from tests.servers import Installation


@pytest.fixture(scope="session")
def server_url(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("server")).serving() as http:
        yield str(http.base_url)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    return with_the_manuals_files(tmp_path)
