"""Ways to read what earlier releases stored. formats/format_1/README.md says how it was made."""

import sqlite3
from contextlib import closing
from pathlib import Path

import yaml

STORED = Path(__file__).parents[1] / "formats/format_1"
SCHEDULE_FILES = ("result.json", "schedule.csv", "schedule.xlsx")


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


def keeps(new, old):
    """Whether `new` has all that `old` has. Mappings may have gained keys, at any depth."""
    if isinstance(old, dict):
        return all(key in new and keeps(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(keeps, new, old))
    return new == old


def config_in(folder):
    return yaml.safe_load((Path(folder) / "config.yaml").read_text("utf-8"))


def rows_of(database):
    """What the store says of its runs, as plain rows."""
    tables = "experiments", "experiment_tags", "runs", "params", "metrics", "latest_metrics", "tags"
    with closing(sqlite3.connect(database)) as store:
        return {(name, *row) for name in tables for row in store.execute(f"SELECT * FROM {name}")}


def restore_store(folder):
    """Makes the folder's MLflow store from its dump, and gives the store's file."""
    database = folder / "runs/mlflow.db"
    dump = database.with_suffix(".sql").read_text("utf-8").replace("/FOLDER", folder.as_posix())
    with closing(sqlite3.connect(database)) as connection:
        connection.executescript(dump)
    return database
