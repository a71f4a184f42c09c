from datetime import datetime, timedelta

import pytest


def hourly_record(hs, wind=None, start=datetime(2001, 1, 1)):
    """CSV text. None leaves an hour out."""
    lines = ["time,hs [m],wind [m/s]"]
    for hour, height in enumerate(hs):
        if height is not None:
            speed = wind[hour] if wind else 5
            lines.append(f"{start + timedelta(hours=hour):%Y-%m-%d %H:%M},{height},{speed}")
    return "\n".join(lines) + "\n"


@pytest.fixture
def farm(tmp_path):
    """Writes a project and gives its folder. Other keywords are CSV files, by name."""

    def write(rules, project="", hs=None, wind=None, start="2027-01-01", **tables):
        (tmp_path / "rules.lmo").write_text(rules)
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text)
        if hs is not None:
            (tmp_path / "record.csv").write_text(hourly_record(hs, wind))
            project += "\nmetocean: record.csv"
        (tmp_path / "project.yaml").write_text(f"rules: [rules.lmo]\nstart: {start}\n{project}\n")
        return tmp_path

    return write
