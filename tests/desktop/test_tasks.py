import threading

import pytest
from PySide6.QtCore import QObject

from strikeline._base.errors import InputError
from strikeline_app.desktop import tasks
from strikeline_app.desktop.tasks import Task


@pytest.fixture
def owner():
    return QObject()


def test_work_runs_in_another_thread_and_is_delivered_in_this_one(qtbot, owner):
    seen = []
    Task(owner).request(threading.get_ident, lambda worker: seen.extend([worker, threading.get_ident()]))
    qtbot.waitUntil(lambda: bool(seen))
    assert seen[0] != seen[1] == threading.get_ident()


@pytest.mark.parametrize(("keep_pace", "shown"), [(False, [3]), (True, [0, 3])])
def test_a_newer_request_replaces_a_pending_one(qtbot, owner, keep_pace, shown):
    task, gate, begun, delivered = Task(owner, keep_pace=keep_pace), threading.Event(), [], []
    for number in range(4):
        task.request(lambda n=number: (begun.append(n), gate.wait(), n)[2], delivered.append)
    gate.set()
    qtbot.waitUntil(lambda: not task.busy)
    assert (begun, delivered) == ([0, 3], shown)


@pytest.mark.parametrize(
    ("error", "words", "has_details"),
    [
        (InputError("W1.las: no sonic. Name it."), "W1.las: no sonic", False),
        (PermissionError(13, "Permission denied", "a.sgy"), "a.sgy: Permission denied", False),
        (MemoryError(), "not enough memory", False),
        (ZeroDivisionError("oops"), "project is unharmed", True),
    ],
)
def test_an_error_is_explained_and_the_task_goes_on(qtbot, owner, error, words, has_details):
    def fail():
        raise error

    task, delivered = Task(owner), []
    with qtbot.waitSignal(task.failed) as caught:
        task.request(fail, delivered.append)
    assert words in caught.args[0].message and bool(caught.args[0].details) == has_details
    task.request(lambda: 1, delivered.append)
    qtbot.waitUntil(lambda: delivered == [1])


def test_work_outlives_its_owner_and_is_stopped_at_the_end(qtbot):
    owner, delivered = QObject(), []
    Task(owner).request(lambda: tasks.stop_event().wait(), delivered.append)
    with qtbot.waitSignal(owner.destroyed):
        owner.deleteLater()
    assert tasks.running() == 1
    tasks.stop_all()
    assert (tasks.running(), delivered) == (0, [])
