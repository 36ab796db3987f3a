from concurrent.futures import ThreadPoolExecutor

import pytest

from moorc.fluids.tables import store
from tests.commands import run_python

REQUEST = store.TableRequest.between("R134a", 290, 400)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MOORC_CACHE_DIR", str(tmp_path))
    store.table.cache_clear()
    yield tmp_path / "tables"
    store.table.cache_clear()


@pytest.mark.parametrize(
    "damage", [lambda old: b"", lambda old: old[:5000], lambda old: old[:900] + b"x" + old[901:]]
)
def test_a_damaged_table_is_rebuilt(folder, damage):
    first = store.table(REQUEST).tobytes()
    (path,) = folder.iterdir()
    sound = path.read_bytes()
    path.write_bytes(damage(sound))
    store.table.cache_clear()
    assert store.table(REQUEST).tobytes() == first
    assert path.read_bytes() == sound


def test_the_key_holds_fluid_range_and_makers(folder, monkeypatch):
    store.table(REQUEST)
    assert store.is_built(store.TableRequest.between("R134a", 295, 420))
    assert not store.is_built(store.TableRequest.between("R134a", 250, 420))
    assert not store.is_built(REQUEST._replace(fluid="R152a"))
    monkeypatch.setattr(store, "makers", lambda: ("another CoolProp",))
    assert not store.is_built(REQUEST)


def test_processes_may_build_one_table_at_once(folder):
    code = (
        "import hashlib; from moorc.fluids.tables.store import *;"
        f"print(hashlib.sha256(table({REQUEST!r}).tobytes()).hexdigest())"
    )
    with ThreadPoolExecutor() as pool:
        ends = list(pool.map(lambda _: run_python("-c", code), range(3)))
    assert {end.status for end in ends} == {0}
    assert len({end.out for end in ends}) == len(list(folder.iterdir())) == 1
