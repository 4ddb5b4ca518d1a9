"""Composes the options with Hydra, and turns its errors into short messages."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import yaml
from hydra import initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from fjsp_torch._cli.common.arguments import Command, quoted, uninterpolated
from fjsp_torch._conf import CONF
from fjsp_torch._formats.files import expanded
from fjsp_torch._problem.errors import InputError
from fjsp_torch._report.tracking import Store, redacted
from fjsp_torch._search.driver.users_code import TARGET

# It holds one run's resolved options, laid out as in conf/config.yaml.
Configuration = dict[str, Any]

_REQUIRED = ("instance", "search", "inner")
_EXTRAS = {"joblib": "joblib", "ray": "ray", "optuna": "tune", "tpe": "tune"}


class Composer:
    """A command's configuration, while Hydra is initialised."""

    def __init__(self, command: Command, search_path: list[str]) -> None:
        self.command = command
        self.hydra: Any = GlobalHydra.instance().hydra
        self._search_path = search_path
        self._lacking = self._lacking_keys() if command.config_dir else set()
        # It stays None unless the search is the user's own.
        self._left_over: set[str] | None = None
        self._left_over = self._keys_of_replaced_search()
        self._as_one_run = self._tried_as_one_run()
        self.whole = self._as_one_run or self.compose(self.overrides(sweep=True), RunMode.MULTIRUN)
        self.is_sweep = command.multirun or self.whole.hydra.mode == RunMode.MULTIRUN

    def overrides(self, sweep: bool) -> list[str]:
        words = self.command.overrides(sweep)
        removed = sorted((self._left_over or set()) - {*map(_key_of, words)})
        return [*self._search_path, *(f"~{key}" for key in removed), *map(self._adding, words)]

    def sweeper_params(self) -> list[str]:
        """Return what a file such as tune.yaml sweeps, as overrides."""
        stated = self.whole.hydra.sweeper.get("params") or {}
        wanted = (key for key in stated if key not in (self._left_over or ()))
        return [self._adding(f"{key}={stated[key]}") for key in wanted]

    def compose(self, overrides: list[str], mode: RunMode = RunMode.RUN) -> DictConfig:
        """In MULTIRUN mode, swept keys keep their defaults."""
        with translating(ValueError):  # Hydra refuses `search=null` with a ValueError.
            return self.hydra.compose_config(self.command.config_name, overrides, mode)

    def one_run(self) -> Configuration:
        return resolved(self._as_one_run or self.compose(self.overrides(sweep=False)))

    @property
    def names_search(self) -> bool:
        """Whether the user chose the search or set a key of it, in a word or in a file."""
        said = [*self.command.words, *(self.whole.hydra.sweeper.get("params") or ())]
        for stated in self._users_files(self.overrides(sweep=True)):
            for entry in (stated, *stated.get("defaults", ())):
                said += entry if isinstance(entry, dict) else [entry]
        return any(re.match(r"(override )?[+~/]*search\b", str(key)) for key in said)

    def _adding(self, word: str) -> str:
        """Add the plus signs that Hydra needs to set a key which the configuration lacks."""
        key = word.partition("=")[0]
        is_own = self._left_over is not None and key.startswith("search.")
        return f"++{word}" if is_own or key in self._lacking else word

    def _keys_of_replaced_search(self) -> set[str] | None:
        """Return the keys to remove when Hydra merges a user's search into a built-in one."""
        is_typed = f"search.{TARGET}" in map(_key_of, self.command.words)
        if not (is_typed or self.command.config_dir):
            return None
        others = [word for word in self.overrides(True) if not _key_of(word).startswith("search.")]
        composed = self.compose(others, RunMode.MULTIRUN).get("search")
        if not (isinstance(composed, DictConfig) and (is_typed or TARGET in composed)):
            return None
        if not (CONF / "search" / f"{composed.get('name')}.yaml").exists():
            return set()
        theirs = {TARGET}
        for stated in self._users_files(others):
            if TARGET in (search := stated.get("search") or {}):
                theirs |= search.keys()
            theirs |= {key.removeprefix("search.") for key in _sweeper_params_in(stated)}
        return {f"search.{key!s}" for key in composed if key not in theirs}

    def _tried_as_one_run(self) -> DictConfig | None:
        """Composing takes a tenth of a second, so the commonest command does it only once."""
        if not self.command.multirun:
            with suppress(InputError):  # The words may still suit a file that asks for a sweep.
                composed = self.compose(self.overrides(sweep=False))
                if composed.hydra.mode != RunMode.MULTIRUN:
                    return composed
        return None

    def _users_files(self, overrides: list[str]) -> list[dict[str, Any]]:
        """Return the content of the files in --config-dir that went into the configuration."""
        folder = expanded(self.command.config_dir or CONF).absolute()
        if folder.samefile(CONF):
            return []
        loader, name = self.hydra.config_loader, self.command.config_name
        used = loader.compute_defaults_list(name, overrides, RunMode.MULTIRUN)
        names = {entry.config_path for entry in used.defaults}
        if name != "config" and not (folder / f"{name}.yaml").exists():
            names.discard("config")  # The built-in file comes first in the search path.
        files = (folder / f"{name}.yaml" for name in names)
        return [yaml.safe_load(file.read_bytes()) or {} for file in files if file.is_file()]

    def _lacking_keys(self) -> set[str]:
        """Return the keys that are missing from a config.yaml stored by an earlier release."""
        try:
            stated: Any = OmegaConf.to_container(self.compose(self._search_path, RunMode.MULTIRUN))
        except InputError:  # The file may be complete only with the user's words.
            return set()
        return _optional().keys() - flat(stated).keys()


@contextmanager
def composing(command: Command) -> Iterator[Composer]:
    folders = [CONF]
    if command.config_dir:
        theirs = expanded(command.config_dir).absolute()
        if not theirs.is_dir():
            raise InputError(f"--config-dir: {theirs} is not a folder")
        folders.insert(0 if (theirs / f"{command.config_name}.yaml").exists() else 1, theirs)
    search_path = [f"hydra.searchpath=[{quoted(f'file://{folder}')}]" for folder in folders[1:]]
    with initialize_config_dir(str(folders[0]), "fjsp_torch", version_base="1.3"), translating():
        yield Composer(command, search_path)


@contextmanager
def translating(*others: type[Exception]) -> Iterator[None]:
    errors: tuple[type[Exception], ...] = (HydraException, OmegaConfBaseException, yaml.YAMLError)
    try:
        yield
    except errors + others as error:
        raise InputError(_explained(error)) from None


def resolved(config: DictConfig) -> Configuration:
    """Return the options as plain values. The keys that only the command line has are checked."""
    with translating():
        task = OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
        options: Any = OmegaConf.to_container(task, resolve=True, throw_on_missing=True)
    for key in _optional():
        _fill_in(options, key)
    values, defaults = flat(options), _defaults()
    for key in values:
        if key not in defaults and not key.startswith(("search.", "inner.")):
            raise InputError(_unknown(key))
    for key, default in defaults.items():
        if key not in values:
            raise InputError(f"{key}: needs a value")
        if isinstance(default, bool) and not isinstance(values[key], bool):
            raise InputError(f"{key}: expected true or false, found {values[key]!r}")
    for key in ("instance", "init", "out", "tracking.uri", "tracking.experiment"):
        if not isinstance(values[key], str) and (values[key] is not None or key == "instance"):
            raise InputError(f"{key}: expected text, found {values[key]!r}")
    return options


def flat(options: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return the values under their dotted keys. `search` stands for `search.name`."""
    values: dict[str, Any] = {}
    if prefix == "search." and TARGET in options:  # A name, if it has one, replaces this below.
        values["search"] = options[TARGET]
    for key, value in options.items():
        if isinstance(value, Mapping):
            values |= flat(value, f"{prefix}{key}.")
        else:
            values[f"{prefix}{key}".removesuffix(".name")] = value
    return values


def store_of(options: Configuration, command: Command) -> Store | None:
    tracking = options["tracking"]
    uri = command.secret_uri or tracking["uri"]
    return Store.at(uri, tracking["experiment"]) if tracking["enabled"] else None


def to_yaml(options: Configuration) -> str:
    """Return a file that Hydra reads back to the same options, except for any credentials."""

    def stored(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: stored(inner) for key, inner in value.items()}
        return uninterpolated(redacted(value)) if isinstance(value, str) else value

    return OmegaConf.to_yaml(stored(options))


def _key_of(word: str) -> str:
    return word.partition("=")[0].lstrip("+~")


def _sweeper_params_in(stated: dict[str, Any]) -> list[str]:
    return list(OmegaConf.select(OmegaConf.create(stated), "hydra.sweeper.params") or ())


def _fill_in(options: Configuration, key: str) -> None:
    *groups, last = key.split(".")
    for group in groups:
        options = options.setdefault(group, {})
        if not isinstance(options, dict):
            return
    options.setdefault(last, _optional()[key])


def _optional() -> dict[str, Any]:
    """The keys that a configuration may leave out, as one stored by an earlier release does."""
    return {key: value for key, value in _defaults().items() if key not in _REQUIRED}


@cache
def _defaults() -> dict[str, Any]:
    def load(name: str) -> Any:
        return yaml.safe_load((CONF / name).read_text(encoding="utf-8"))

    top = load("config.yaml") | {"read": load("read/default.yaml"), "search": "", "inner": ""}
    return flat({key: value for key, value in top.items() if key not in ("defaults", "hydra")})


def _unknown(key: str) -> str:
    group = key.split(".")[0]
    if group in ("search", "inner"):
        return f'"{key}" is not a key of the chosen {group}; --cfg job lists those that are'
    if inside := [known for known in _defaults() if known.startswith(f"{key}.")]:
        return f"{key}: takes no value itself; set {', '.join(inside)}"
    near = difflib.get_close_matches(key.lower(), _defaults(), n=1)
    return f'unknown key "{key}"; ' + (f"did you mean {near[0]}?" if near else "see --help")


def _explained(error: Exception) -> str:
    text = str(error)
    if isinstance(error, OverrideParseException):
        return f'cannot read "{error.override}"; put its value in inner quotes: "key=\'value\'"'
    if isinstance(error, MissingConfigException) and error.missing_cfg_file:
        group, _, name = error.missing_cfg_file.rpartition("/")
        if group.startswith("hydra/") and name in _EXTRAS:
            return f'{group}={name} is not installed; run pip install ".[{_EXTRAS[name]}]"'
        if error.options:
            return f'{group}: expected one of {", ".join(error.options)}; found "{name}"'
        return f'there is no configuration "{error.missing_cfg_file}"'
    if found := re.match(r"Could not override '(?!hydra)(.*)'\.", text):
        return _unknown(found[1])
    if found := re.match(r"Ambiguous value for argument '(.*)'", text):
        return f'"{found[1]}" holds several values; add -m for a sweep, or write decimals as 0.5'
    if text.startswith("Config group override must be"):
        return "search, inner and other groups take a name, such as search=meta2; see --help"
    causes = [text, str(error.__cause__ or "")]
    return ": ".join(cause.strip().splitlines()[0].rstrip(".") for cause in causes if cause.strip())
