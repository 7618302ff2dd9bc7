import subprocess

import pytest

import launch
import system_packages


@pytest.fixture
def commands(monkeypatch, tmp_path):
    """The commands that the launcher would run, in an environment that holds only a Python."""
    ran = []
    (python := tmp_path / "python").touch()
    monkeypatch.setattr(launch, "PYTHON", python)
    monkeypatch.setattr(launch, "STAMP", tmp_path / "stamp.json")
    monkeypatch.setattr(launch, "provide_qt_libraries", lambda: None)
    monkeypatch.setattr(launch.os, "execv", lambda _, command: ran.append(command))
    monkeypatch.setattr(
        subprocess, "run", lambda command, **_: ran.append(command) or subprocess.CompletedProcess(command, 0)
    )
    return ran


def installs(commands):
    return [command[command.index("-e") + 1] for command in commands if "-e" in command]


def test_only_the_first_start_installs_and_arguments_pass_on(commands):
    launch.main(["demo"])
    launch.main(["run", "my job.toml"])
    assert installs(commands) == ["."] and commands[-1][-3:] == ["strikeline_app", "run", "my job.toml"]


def test_a_task_adds_its_extras_once_and_new_dependencies_install_again(commands, monkeypatch):
    for task in ("demo", "test", "test", "demo"):
        launch.main([task])
    monkeypatch.setattr(launch, "recipe", lambda: "changed")
    launch.main(["demo"])
    assert installs(commands) == [".", ".[test]", "."]


def test_a_user_who_is_not_root_is_given_the_exact_command(commands, monkeypatch, capsys):
    monkeypatch.setattr(system_packages.sys, "platform", "linux")
    monkeypatch.setattr(system_packages.os, "geteuid", lambda: 1000, raising=False)
    monkeypatch.setattr(system_packages.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(system_packages, "_loads", lambda library: "icccm" not in library)
    system_packages.provide_qt_libraries()
    assert "sudo apt-get install -y --no-install-recommends libxcb-icccm4" in capsys.readouterr().err
    assert not commands
