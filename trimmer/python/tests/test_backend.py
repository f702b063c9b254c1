"""The build backend, over a stand-in for maturin that builds nothing."""

import os
import runpy
import shlex
import sys
from types import SimpleNamespace

import pytest
from conftest import beside_tests


def arguments_of(settings):
    """In maturin's order of precedence."""
    from_environment = os.environ.get("MATURIN_PEP517_ARGS", "")
    given = settings.get("maturin.build-args", settings.get("build-args", from_environment))
    return shlex.split(given) if isinstance(given, str) else given


@pytest.mark.parametrize(
    ("settings", "arguments", "profile"),
    [
        (None, "--profile release --zig", "release"),
        ({"profile": "dev"}, "--profile dev --zig", "dev"),
        ({"build-args": "--locked"}, "--profile release --locked", "release"),
        ({"maturin.build-args": ["--locked"]}, "--profile release --locked", "release"),
        ({"maturin.build-args": "--profile=dev"}, "--profile=dev", "dev"),
    ],
)
def test_arguments_reach_maturin(settings, arguments, profile, monkeypatch, tmp_path):
    maturin = SimpleNamespace(
        get_maturin_pep517_args=arguments_of,
        build_wheel=lambda folder, settings, metadata: " ".join(arguments_of(settings)),
    )
    monkeypatch.setitem(sys.modules, "maturin", maturin)
    monkeypatch.setenv("MATURIN_PEP517_ARGS", "--zig")
    monkeypatch.chdir(tmp_path)
    backend = beside_tests("trimmer", "python", "backend", "backend.py")
    build_wheel, profiles = runpy.run_path(str(backend))["build_wheel"], []
    build_wheel.__globals__["build_programs"] = lambda profile: profiles.append(profile) or []
    assert build_wheel(".", settings) == arguments
    assert profiles == [profile]
