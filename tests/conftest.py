import os
import shutil
from pathlib import Path

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"] = "false"
os.environ["DO_NOT_TRACK"] = "1"
os.environ.pop("PREFECT_API_URL", None)

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def pytest_collection_modifyitems(items):
    """The slowest first, so that no core is left alone with them at the end."""
    items.sort(key=lambda item: item.path.stem not in ("test_flow", "test_interruptions"))


@pytest.fixture(scope="session")
def shared_data():
    if not SHARED_DATA.is_dir():
        pytest.skip("the real pump data in ../shared/data is absent")
    return SHARED_DATA


@pytest.fixture
def cli(capsys):
    """Call the command line in this process; gives the exit status, standard output and error."""
    from pumpbook.cli.app import main

    def call(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return (stop.value.code or 0, *capsys.readouterr())

    return call


@pytest.fixture
def folders(tmp_path):
    """Three sound sizes that have not been run."""
    from tests.runs import SIZES, Folders

    made = Folders(tmp_path)
    made.write(*SIZES)
    return made


@pytest.fixture(scope="session")
def first_release(tmp_path_factory):
    """Shared, so it must not be changed: `published` is a copy."""
    from tests.runs import SIZES, Folders

    made = Folders(tmp_path_factory.mktemp("first-release"))
    made.write(*SIZES)
    assert not made.run().errors
    return made


@pytest.fixture
def published(first_release, tmp_path):
    """Three sound sizes after their first run."""
    shutil.copytree(first_release.root, tmp_path, dirs_exist_ok=True)
    return type(first_release)(tmp_path)
