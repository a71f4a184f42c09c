"""Reads a page as a browser would, and writes the small projects that pages are made from."""

import json
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from html.parser import HTMLParser

# Each day is calm until noon and rough after it.
TIDY_DAYS = ([1] * 12 + [3] * 12) * 365
ONE_LIFT = """
input work: h = 4 h
operation lift "Lift it" {
  flow { activity hoist at site takes work within { hs <= 2 m } }
  cost hire = 100 EUR/h * time.total
}
"""
HOSTILE = "=1+1</title></style></svg><script>x</script><img src=x onerror='x'> &amp; {{7*7}} [b]"


@dataclass
class Element:
    name: str
    attributes: dict
    children: list = field(default_factory=list)

    def all(self, name=None, kind=None):
        found = []
        for child in self.children:
            if isinstance(child, Element):
                classes = child.attributes.get("class", "").split()
                if name in (None, child.name) and set((kind or "").split()) <= set(classes):
                    found.append(child)
                found += child.all(name, kind)
        return found

    def part(self, identity):
        return next(each for each in self.all() if each.attributes.get("id") == identity)

    def figure(self, title):
        return next(each for each in self.all("figure") if title in each.all("figcaption")[0].text)

    @property
    def rows(self):
        return [[cell.text for cell in row.children] for row in self.all("tr")]

    @property
    def text(self):
        parts = (each if isinstance(each, str) else each.text for each in self.children)
        return " ".join(" ".join(parts).split())


class _Reader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("", {})]

    def handle_starttag(self, tag, attrs):
        element = Element(tag, dict(attrs))
        self.open[-1].children.append(element)
        self.open.append(element)
        if tag in ("meta", "br"):
            self.open.pop()

    def handle_endtag(self, tag):
        assert self.open.pop().name == tag

    def handle_data(self, data):
        self.open[-1].children.append(data)


def read(page):
    """Also holds that the page is well formed, needs nothing else, and shows no failed number."""
    reader = _Reader()
    reader.feed(page)
    (root,) = reader.open
    for element in root.all():
        assert element.name not in ("script", "img", "link", "iframe", "image")
        for name, value in element.attributes.items():
            assert not name.startswith("on") and name != "src"
            assert name != "href" or root.part(value.removeprefix("#"))
            assert name not in ("d", "x", "y", "cx", "cy", "width") or "n" not in value
    assert not {"nan", "inf", "None"} & set(root.all("main")[0].text.split())
    return root.all("body")[0]


def cards(page):
    return [each.all(kind="big")[0].text for each in page.all(kind="card")]


def write_record(path, hs):
    """None leaves an hour out."""
    start = datetime(2001, 1, 1)
    hours = ((start + timedelta(hours=n), each) for n, each in enumerate(hs) if each is not None)
    path.write_text("time,hs [m]\n" + "".join(f"{t:%Y-%m-%d %H:%M},{h}\n" for t, h in hours))
    return path


def write_project(folder, rules, project="", hs=None, **tables):
    folder.mkdir(exist_ok=True)
    (folder / "rules.lmo").write_text(rules)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    if hs is not None:
        write_record(folder / "record.csv", hs)
        project += "\nmetocean: record.csv"
    (folder / "project.yaml").write_text(f"rules: [rules.lmo]\nstart: 2027-01-01\n{project}\n")
    return folder


def write_hostile(folder):
    """Every text that a user can write is HOSTILE."""
    quoted = json.dumps(HOSTILE)
    rules = f"""
    record Quay {{
      name: text, latitude: number, longitude: number, dues: EUR
      place = position(latitude, longitude)
    }}
    catalog quays: Quay from "quays.csv"
    record Load {{ mass: t }}
    input loads: list of Load
    input work: h = 4 h
    input remark: text = {quoted}
    operation lift {quoted} {{
      role base: quays shared
      items loads from quay
      require cheap {quoted}: base.dues < 900 EUR
      flow {{
        move next: quay -> done
        activity hoist {quoted} at site takes work within {{ hs <= 2 m }}
        condition more on quay.empty {{ false -> next  true -> home }}
        activity home at port takes 0 h
      }}
      cost hire = 100 EUR/h * time.total + base.dues
      result note {quoted}: text = remark
      warn always {quoted} when work > 1 h
    }}
    """
    rows = [(57.7, -2.0, 100), (57.5, -1.77, 200), (58.44, -3.08, 1000)]
    quays = "id,name,latitude,longitude,dues [EUR],source,indicative\n" + "".join(
        f"{HOSTILE}{n},{HOSTILE}{n},{north},{east},{dues},{HOSTILE},yes\n"
        for n, (north, east, dues) in enumerate(rows)
    )
    project = f"name: {quoted}\nsite: {{latitude: 58, longitude: -1.5}}"
    project += "\ninputs: {loads: [{mass: 1 t}]}"
    return write_project(folder, rules, project, TIDY_DAYS, quays=quays)
