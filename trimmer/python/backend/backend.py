"""Maturin's build backend, which here also puts `ratchet` and `ratchet-verify` into the wheel.

They are the real programs, so that the verifier runs with no interpreter around it.
The setting `profile` names a profile of Cargo's other than `release`.
"""

import argparse
import json
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import maturin

Settings = dict[str, str | list[str]] | None

DATA = Path("wheel-data")


@contextmanager
def scripts_folder() -> Iterator[Path]:
    """What is in this folder gets installed as commands. Maturin always wants it to exist."""
    (DATA / "scripts").mkdir(parents=True, exist_ok=True)
    try:
        yield DATA / "scripts"
    finally:
        shutil.rmtree(DATA)


def build_programs(profile: str) -> list[str]:
    # Naming the module's package too gives shared crates the same features in both builds.
    packages = ["--package=ratchet", "--package=ratchet-verify", "--package=ratchet-python"]
    command = ["cargo", "build", "--bins", f"--profile={profile}", *packages]
    command.append("--message-format=json-render-diagnostics")
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    messages = [json.loads(line) for line in printed.splitlines()]
    return [message["executable"] for message in messages if message.get("executable")]


def profile_in(arguments: list[str]) -> str | None:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--profile")
    profile: str | None = parser.parse_known_args(arguments)[0].profile
    return profile


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    settings = dict(config_settings or {})
    profile = str(settings.pop("profile", "release"))
    # Maturin takes its arguments from one of several places, and this setting hides the others.
    arguments = list(maturin.get_maturin_pep517_args(settings))
    if given := profile_in(arguments):
        profile = given
    else:
        arguments = ["--profile", profile, *arguments]
    settings["maturin.build-args"] = arguments
    with scripts_folder() as scripts:
        for program in build_programs(profile):
            shutil.copy(program, scripts)
        return str(maturin.build_wheel(wheel_directory, settings, metadata_directory))


def prepare_metadata_for_build_wheel(
    metadata_directory: str, config_settings: Settings = None
) -> str:
    with scripts_folder():
        return str(maturin.prepare_metadata_for_build_wheel(metadata_directory, config_settings))


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    with scripts_folder():
        return str(maturin.build_sdist(sdist_directory, config_settings))
