"""The journal: what it keeps, and what it refuses to start on."""

import os
import random
import shutil
import sqlite3
from contextlib import closing
from copy import deepcopy

import pytest

from agent.errors import InputError, ServiceError
from agent.line.entries import BlockCancelled, BlockObserved, Record
from agent.store import codec, database
from agent.store.database import FILE_NAME, Identity
from agent.store.history import open_history
from agent.store.journal import Journal, Receipt

IDENTITY = Identity("A", ("cut", "weld", "check"))


@pytest.fixture(autouse=True)
def _a_snapshot_every_50_entries(monkeypatch):
    monkeypatch.setattr("agent.store.journal._ENTRIES_BETWEEN_SNAPSHOTS", 50)


def opened(directory, identity=IDENTITY):
    return closing(Journal(directory, identity))


def entry(number):
    return Record(BlockObserved(1, "entered", f"b{number}", 60.0 * number), 60.0 * number, timed=True)


def fill(directory, entries):
    """Commit each of some more entries by itself, and return the state."""
    with opened(directory) as journal:
        for _ in range(entries):
            journal.append(entry(journal.seq + 1))
            journal.commit()
        return journal.state


def sql(directory, statement, *values):
    with closing(sqlite3.connect(directory / FILE_NAME)) as connection, connection:
        return connection.execute(statement, values).fetchall()


def test_what_was_committed_comes_back_and_the_rest_does_not(tmp_path):
    with opened(tmp_path / "new" / "state") as journal:
        journal.append(entry(1), Receipt("kept", "digest"))
        journal.commit()
        committed = deepcopy(journal.state)
        journal.append(entry(2), Receipt("dropped", "digest"))
        assert journal.digest_of("dropped") == "digest"
    with opened(tmp_path / "new" / "state") as journal:
        assert (journal.state, journal.seq) == (committed, 1)
        assert (journal.digest_of("kept"), journal.digest_of("dropped")) == ("digest", None)


def test_commits_go_to_a_write_ahead_log_that_is_synced(tmp_path):
    fill(tmp_path, 1)
    with closing(database.connect(tmp_path / FILE_NAME, writable=True)) as connection:
        modes = [
            connection.execute(f"PRAGMA {name}").fetchone()[0] for name in ("journal_mode", "synchronous")
        ]
    assert modes == ["wal", 2]  # 2 is FULL


def test_an_entry_that_cannot_be_encoded_leaves_no_hole(tmp_path):
    with opened(tmp_path) as journal:
        with pytest.raises(ValueError, match="surrogate"):
            journal.append(Record(BlockObserved(1, "entered", "\ud800", 0.0), 0.0))
        journal.append(entry(1))
        journal.commit()
    assert sql(tmp_path, "SELECT seq FROM journal") == [(1,)]


def test_a_block_is_remembered_as_built_after_the_state_has_let_it_go(tmp_path):
    fill(tmp_path, 100)
    with opened(tmp_path) as journal:
        assert journal.state.tracker.find("b1") is None
        assert (journal.was_built("b1"), journal.was_built("b100")) == (True, False)


def test_the_two_newest_snapshots_are_kept_and_agree_with_the_entries(tmp_path):
    fill(tmp_path, 70)
    state = fill(tmp_path, 100)
    assert sql(tmp_path, "SELECT seq FROM snapshots") == [(100,), (150,)]
    with open_history(tmp_path) as history:
        assert history.rebuild().state == history.rebuild(until=1e10).state == state


def test_large_entries_bring_the_snapshot_forward(tmp_path, monkeypatch):
    monkeypatch.setattr("agent.store.journal._BYTES_BETWEEN_SNAPSHOTS", 1)
    fill(tmp_path, 1)
    assert sql(tmp_path, "SELECT seq FROM snapshots") == [(1,)]


@pytest.mark.parametrize("spoilt", ["seq = 100", "true"], ids=["the newest", "both"])
@pytest.mark.parametrize("body", ["replace(body, 'b50', 'b05')", "CAST(x'ff' AS TEXT)"])
def test_a_damaged_snapshot_is_passed_over(tmp_path, spoilt, body):
    state = fill(tmp_path, 110)
    sql(tmp_path, f"UPDATE snapshots SET body = {body} WHERE {spoilt}")
    assert fill(tmp_path, 0) == state
    assert fill(tmp_path, 60).progress == 170


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        ("UPDATE journal SET body = replace(body, 'b55', 'b66')", "entry 55 does not match its checksum"),
        ("UPDATE journal SET now = 'x' WHERE seq = 60", "entry 60 does not match its checksum"),
        ("DELETE FROM journal WHERE seq = 55", "entry 55 is missing"),
        ("DELETE FROM journal WHERE seq > 55", "it ends at entry 55, but 60 were stored"),
        ("DELETE FROM journal WHERE seq > 40", "entry 50 is missing"),
        ("DELETE FROM identity", "does not say which line"),
        ("DROP TABLE journal", "no such table"),
        ("PRAGMA application_id = 1", "not a panelline journal"),
    ],
)
def test_damage_is_named(tmp_path, harm, message):
    fill(tmp_path, 60)
    sql(tmp_path, harm)
    with pytest.raises(ServiceError, match=f"is damaged: .*{message}.*Restore a backup"):
        fill(tmp_path, 0)


def test_an_entry_that_is_whole_but_makes_no_sense_is_named(tmp_path):
    fill(tmp_path, 1)
    row = codec.encode_record(2, 0.0, Record(BlockCancelled("c", "never ordered"), 0.0))
    sql(tmp_path, "INSERT INTO journal VALUES (?, ?, ?, ?, ?, ?, ?)", *row)
    with pytest.raises(ServiceError, match="entry 2 cannot be applied"):
        fill(tmp_path, 0)

    checksum = codec.checksum(2, 0.0, 0, "novelty", row.body)
    sql(tmp_path, "UPDATE journal SET kind = 'novelty', checksum = ? WHERE seq = 2", checksum)
    with pytest.raises(ServiceError, match="entry 2 is a novelty that this release cannot read"):
        fill(tmp_path, 0)


def test_a_changed_byte_gives_the_same_state_or_a_message_but_never_another_state(tmp_path):
    state = fill(tmp_path, 60)
    whole, chance, refused = (tmp_path / FILE_NAME).read_bytes(), random.Random(0), 0
    for place in chance.sample([place for place, byte in enumerate(whole) if byte], 150):
        spoilt = bytearray(whole)
        spoilt[place] ^= 1 << chance.randrange(8)
        (tmp_path / FILE_NAME).write_bytes(spoilt)
        try:
            assert fill(tmp_path, 0) == state
        except (ServiceError, InputError):
            refused += 1
    assert refused


@pytest.fixture
def crashed(tmp_path):
    """The files as a kill leaves them, with the entries still in the write-ahead log."""
    with opened(tmp_path / "live") as journal:
        for number in range(1, 4):
            journal.append(entry(number))
            journal.commit()
        return shutil.copytree(tmp_path / "live", tmp_path / "crashed")


def test_entries_in_the_write_ahead_log_are_recovered(crashed):
    assert fill(crashed, 0).progress == 3


def test_a_lost_write_ahead_log_is_noticed(crashed):
    (crashed / f"{FILE_NAME}-wal").unlink()
    with pytest.raises(ServiceError, match="it ends at entry 0, but 3 were stored"):
        fill(crashed, 0)


def test_the_write_ahead_log_of_an_emptied_store_is_kept(crashed):
    (crashed / FILE_NAME).write_bytes(b"")
    with pytest.raises(ServiceError, match="it is empty"):
        fill(crashed, 0)
    assert (crashed / f"{FILE_NAME}-wal").stat().st_size > 0


def test_no_new_store_is_made_beside_an_old_write_ahead_log(crashed):
    (crashed / FILE_NAME).unlink()
    (crashed / "watermark").unlink()
    with pytest.raises(ServiceError, match="its write-ahead log is there"):
        fill(crashed, 0)


def test_a_crash_while_the_store_was_being_made_does_not_block_the_next_start(tmp_path):
    (tmp_path / "journal.draft").write_bytes(b"half made")
    assert fill(tmp_path, 1).progress == 1


def test_a_store_replaced_while_in_use_takes_no_more_commits(tmp_path):
    with opened(tmp_path) as journal:
        os.replace(shutil.copy(tmp_path / FILE_NAME, tmp_path / "copy"), tmp_path / FILE_NAME)
        journal.append(entry(1))
        with pytest.raises(ServiceError, match="deleted or replaced while in use"):
            journal.commit()


def test_a_full_database_is_reported_as_a_full_disk_and_not_as_damage(tmp_path):
    with opened(tmp_path) as journal:
        journal._connection.execute("PRAGMA max_page_count = 1")
        for number in range(200):
            journal.append(entry(number))
        with pytest.raises(ServiceError, match=r"disk is full\. Check for a full disk"):
            journal.commit()
    assert fill(tmp_path, 0).progress == 0


def test_the_directory_stays_locked_whatever_is_deleted_from_it(tmp_path):
    with opened(tmp_path):
        (tmp_path / "watermark").unlink()
        with pytest.raises(ServiceError, match="already in use"):
            fill(tmp_path, 0)
    assert fill(tmp_path, 1).progress == 1


def test_a_file_in_place_of_the_directory_is_named(tmp_path):
    (tmp_path / "state").touch()
    with pytest.raises(ServiceError, match="cannot use the store"):
        fill(tmp_path / "state", 0)


@pytest.mark.parametrize("other", [IDENTITY._replace(line="B"), IDENTITY._replace(stations=("one",))])
def test_a_store_serves_only_its_own_line(tmp_path, other):
    fill(tmp_path, 1)
    with pytest.raises(InputError, match="is for line 'A' with 3 stations"):
        Journal(tmp_path, other)


def test_stations_may_be_renamed(tmp_path):
    fill(tmp_path, 1)
    renamed = IDENTITY._replace(stations=("절단", "용접", "검사"))
    Journal(tmp_path, renamed).close()
    with open_history(tmp_path) as history:
        assert history.identity == renamed


def test_a_backup_of_a_running_store_restores_into_an_empty_directory_only(tmp_path):
    live, restored = tmp_path / "live", tmp_path / "restored"
    restored.mkdir()
    with opened(live) as journal:
        journal.append(entry(1), Receipt("order:1", "digest"))
        journal.commit()
        sql(live, "VACUUM INTO ?", str(restored / FILE_NAME))
        journal.append(entry(2))
        journal.commit()

    shutil.copy(restored / FILE_NAME, live)
    with pytest.raises(ServiceError, match="it ends at entry 1, but 2 were stored"):
        fill(live, 0)
    with opened(restored) as journal:
        assert (journal.seq, journal.digest_of("order:1")) == (2, "digest")
    assert sql(restored, "SELECT kind FROM journal") == [("block_observed",), ("store_restored",)]


def test_a_reader_sees_one_moment_and_does_not_hold_up_the_agent(tmp_path):
    fill(tmp_path, 2)
    with opened(tmp_path) as journal, open_history(tmp_path) as history:
        journal.append(entry(3))
        journal.commit()
        assert history.rebuild().seq == 2


def test_a_store_on_a_read_only_disk_is_read_without_making_files(tmp_path, monkeypatch):
    state = fill(tmp_path, 2)
    files = set(tmp_path.iterdir())
    monkeypatch.setattr(os, "access", lambda *_: False)  # permissions would not stop root
    with open_history(tmp_path) as history:
        assert history.rebuild().state == state
        assert set(tmp_path.iterdir()) == files
