import io

import openpyxl
import pytest

from lmo_dsl.errors import InputError
from lmo_dsl.inputs.loading import Overrides, load_project

RULES = """
enum Soil { sand, soft_clay }
enum Kind { tug, crane_barge }
enum Method { lift, skid }

record Anchor {
  ## Mass in air.
  mass: t
  length: optional m
  soil: Soil = sand
  position: optional position
  double = 2 * mass
}

record Boat {
  name: optional text
  kind: Kind
  draft: m
  crane: optional t
  dp: optional boolean
  berths: optional count
  soils: optional list of Soil
  day_rate: optional EUR/d
}

catalog boats: Boat from "boats.csv"
input anchors: list of Anchor = []
input depth: m = 40 m
input country: text = "UK"
input share: % = 10 %
safety cargo = 10 %
limits calm { hs <= 1.5 m }

operation lay {
  choice method: Method
  role boat: boats
  require afloat: boat.draft <= depth with safety cargo
  flow { activity work at site takes 2 h within calm }
  cost charter = boat.day_rate * time.total
}
"""
BOATS = """\
id,kind,draft [m],crane [t],day_rate [EUR/d]
small,tug,2.5,,3100
big,crane_barge,4,400,17900
"""


class Farm:
    """A folder with small rules, in which a test writes a project and its tables."""

    def __init__(self, folder):
        self.folder = folder
        self.project = folder / "project.yaml"
        self.rules = self.write("farm.lmo", RULES)
        self.write("boats.csv", BOATS)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def load(self, text="", **overrides):
        """The project's own text starts on line 3."""
        self.write("project.yaml", f"rules: [farm.lmo]\nstart: 2027-05-01\n{text}")
        return load_project(self.folder, Overrides(**overrides))

    def refusal(self, text="", **overrides):
        with pytest.raises(InputError) as caught:
            self.load(text, **overrides)
        return str(caught.value).replace(f"{self.folder}/", "")

    @staticmethod
    def workbook(edit=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(sheet)
        content = io.BytesIO()
        book.save(content)
        return content.getvalue()


@pytest.fixture
def farm(tmp_path):
    return Farm(tmp_path)
