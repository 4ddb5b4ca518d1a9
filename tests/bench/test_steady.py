from fjsp_torch.bench.__main__ import main
from tests.bench.tables import table


def test_the_gain_kept_follows_from_the_three_replans(tmp_path, capsys, public_rules):
    words = "--seeds 1 --seconds 0.1 --threads 1 --no-tracking --out"
    assert main(["steady", f"'{public_rules / 'plant.py'}' 20", *words.split(), str(tmp_path)]) == 0
    row = dict(zip(*table(capsys.readouterr().out), strict=True))
    repaired, free, steady = (
        float(row[k].replace(",", "")) for k in ("repaired", "free", "steady")
    )
    assert max(free, steady) < repaired
    assert row["gain kept"] == f"{(repaired - steady) / (repaired - free):.1%}"
