"""The build backend: maturin's, with the `bwreorder` command added to the wheel.

A wheel from maturin holds either a module or a program. The command goes in as the program itself, not as a
Python script, so that it starts as fast as ever, and keeps its own handling of signals and memory.
"""

import argparse
import json
import os
import shutil
import subprocess
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import maturin

# maturin adds this folder to the wheel if it exists, and pip puts its scripts on the PATH.
DATA = Path("bwreorder._native.data")

Settings = Mapping[str, Any] | None


def _require_cargo() -> None:
    if not shutil.which("cargo"):
        raise SystemExit(
            "bwreorder is built from source with Rust 1.95 or later and a C compiler, and cargo is not on the PATH. "
            "Install Rust from https://rustup.rs, or install one of the release's wheels, which need no compiler."
        )


def get_requires_for_build_wheel(config_settings: Settings = None) -> list[str]:
    """This is the first hook that pip calls."""
    _require_cargo()
    return list(maturin.get_requires_for_build_wheel(config_settings))


get_requires_for_build_editable = get_requires_for_build_wheel


def _build_command(settings: Settings) -> Path:
    """Builds for the profile and the target that maturin is given, unless $BWREORDER_COMMAND is that build."""
    if built := os.environ.get("BWREORDER_COMMAND"):
        return Path(built)
    _require_cargo()
    parser = argparse.ArgumentParser(allow_abbrev=False)
    parser.add_argument("--profile", default="release")
    parser.add_argument("--target")
    chosen, _ = parser.parse_known_args(maturin.get_maturin_pep517_args(settings))
    flags = [f"--{name}={value}" for name, value in vars(chosen).items() if value]
    cargo = ["cargo", "build", "--bin=bwreorder", "--message-format=json-render-diagnostics", *flags]
    messages = map(json.loads, subprocess.check_output(cargo).splitlines())
    return next(Path(message["executable"]) for message in messages if message.get("executable"))


def _with_command(
    build: Callable[[str, Settings, str | None], str],
    wheel_directory: str,
    config_settings: Settings = None,
    metadata_directory: str | None = None,
) -> str:
    command, scripts = _build_command(config_settings), DATA / "scripts"
    scripts.mkdir(parents=True, exist_ok=True)
    try:
        shutil.copy(command, scripts)
        return build(wheel_directory, config_settings, metadata_directory)
    finally:
        shutil.rmtree(DATA)


build_wheel = partial(_with_command, maturin.build_wheel)
build_editable = partial(_with_command, maturin.build_editable)


def __getattr__(hook: str) -> Any:
    """The other hooks are maturin's own."""
    return getattr(maturin, hook)
