"""A store is marked as its installation's, and any other is refused."""

import shutil

import pytest
from typer.testing import CliRunner

from cli.main import app
from migrations.schema import migrate_installation, prepare_installation, upgrade
from services.errors import ConflictError
from services.networks.stored import store_network
from services.operation import health
from services.operation.backup import write_backup
from services.operation.restore import restore_backup
from services.settings import Settings
from services.store.bulk import MARK_KEY
from services.store.mark import WrongStoreError, check_store, mark_store
from services.store.workspace import Workspace
from tests.api.test_operation import client_of
from tests.ftp_store import PASSWORD, ftp_store
from tests.servers import free_port
from tests.stored_format.archives import archive_of, unpack
from tests.workspaces import RAIN


@pytest.fixture
def opened(tmp_path, monkeypatch):
    """Not migrated."""
    monkeypatch.setattr(health, "_PATIENCE_SECONDS", 120)
    workspaces = []

    def open_at(home="home", store=None, database_url=None):
        url = store if store is None or "://" in store else str(tmp_path / store)
        settings = Settings(
            home=tmp_path / home, store_url=url, database_url=database_url, broker_url=None
        )
        workspaces.append(Workspace.open(settings))
        return workspaces[-1]

    yield open_at
    for workspace in workspaces:
        workspace.database.engine.dispose()


def is_ready(workspace):
    return health.ReadinessProbe(workspace).look().checks["store"] == "ok"


def assert_refused(workspace, cause):
    assert not is_ready(workspace)
    with pytest.raises(WrongStoreError, match=cause) as refusal:
        prepare_installation(workspace)
    assert "SEARISK_STORE_URL" in str(refusal.value) and PASSWORD not in str(refusal.value)


def test_only_the_marked_store_passes_wherever_it_is_moved(opened, tmp_path):
    assert migrate_installation(opened(store="store")) is None
    assert migrate_installation(opened("theirs", "their-store")) is None
    (tmp_path / "empty").mkdir()
    assert is_ready(opened(store="store"))
    for store, cause in {"stroe": "no mark", "empty": "no mark", "their-store": "another"}.items():
        assert cause in migrate_installation(opened(store=store))
        assert_refused(opened(store=store), cause)
    assert not (tmp_path / "stroe").exists() and not any((tmp_path / "empty").iterdir())
    assert is_ready(opened("theirs", "their-store"))
    (tmp_path / "store").rename(tmp_path / "moved")
    prepare_installation(opened(store="moved"))
    assert is_ready(opened(store="moved"))


def test_a_remote_store_is_marked_and_a_check_creates_nothing(opened, tmp_path):
    with ftp_store(tmp_path / "ftp") as url:
        assert migrate_installation(opened(store=url)) is None
        assert is_ready(opened(store=url))
        assert_refused(opened(store=f"{url}s"), "no mark")
        assert client_of(opened(store=f"{url}s")).get("/health/ready").status_code == 503
    assert not (tmp_path / "ftp/filess").exists()


@pytest.mark.parametrize(
    "command",
    [["serve", "--port", "0"], ["worker"], ["scheduler"], ["expire"], ["backup", "b.zip"]],
)
def test_no_command_starts_on_a_mistyped_store(opened, tmp_path, monkeypatch, command):
    migrate_installation(opened(store="store"))
    monkeypatch.setattr("services.logs.log_to_stderr", lambda *_: None)
    monkeypatch.setattr("celery.signals.setup_logging.connect", lambda *_, **__: None)
    monkeypatch.chdir(tmp_path)
    settings = {"HOME": "home", "STORE_URL": "stroe", "DATABASE_URL": ""}
    settings["BROKER_URL"] = f"redis://127.0.0.1:{free_port()}"
    environment = {f"SEARISK_{name}": value for name, value in settings.items()}
    assert isinstance(CliRunner().invoke(app, command, env=environment).exception, WrongStoreError)
    assert not (tmp_path / "stroe").exists()


@pytest.mark.parametrize(
    ("database", "migrate_sees_store"), [("sqlite", True), ("postgresql", False)]
)
def test_the_first_release_upgrades(request, opened, tmp_path, database, migrate_sees_store):
    url = request.getfixturevalue("new_postgres_database")() if database == "postgresql" else None
    unpack(archive_of("0.1.0", database), tmp_path / "home", url)
    right, mistyped = opened(database_url=url), opened(store="stroe", database_url=url)
    if migrate_sees_store:
        assert migrate_installation(right) is None
    else:
        assert "that the database lists" in migrate_installation(mistyped)
        assert_refused(mistyped, "that the database lists")
    assert is_ready(right)
    prepare_installation(right)
    assert_refused(mistyped, "no mark")
    assert not (tmp_path / "stroe").exists()


def test_a_migration_that_is_not_told_of_the_store_leaves_the_choice(opened, new_postgres_database):
    url = new_postgres_database()
    step, service = opened("step", None, url), opened("service", "store", url)
    assert migrate_installation(step) is None
    assert is_ready(step)
    prepare_installation(service)
    assert is_ready(service)
    assert_refused(step, "no longer uses")


def test_the_operator_can_mark_a_store_anew(opened, tmp_path):
    workspace = opened(store="store")
    migrate_installation(workspace)
    store_network(workspace, RAIN)
    (tmp_path / "store" / MARK_KEY).write_text("{damaged")
    assert_refused(workspace, "mark-store")
    mark_store(workspace)
    check_store(workspace)
    shutil.rmtree(tmp_path / "store")
    with pytest.raises(WrongStoreError, match="lacks 1 of the 1"):
        mark_store(workspace)
    mark_store(workspace, force=True)
    assert is_ready(workspace)


def test_restore_marks_its_store(opened, tmp_path):
    original, file = opened(store="store"), tmp_path / "saved.zip"
    migrate_installation(original)
    store_network(original, RAIN)
    write_backup(original, file)
    migrate_installation(opened("theirs", "their-store"))

    def restored(home, store):
        upgrade(opened(home, store).database)
        restore_backup(opened(home, store), file)
        return opened(home, store)

    assert_refused(opened(restored("copy", "new").settings.home.name, "store"), "another")
    assert is_ready(opened("copy", "new"))
    assert is_ready(restored("database-lost", "store"))
    with pytest.raises(ConflictError, match="another installation"):
        restored("third", "their-store")
