"""What users may rely on, as this version offers it and as the listings beside this file hold it.

`python -m tests.compatibility.listing` adds what is new to the listings. It never removes a name.
"""

import inspect
import tempfile
import textwrap
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path

import lmo_dsl
from lmo_dsl.authoring.pages import page_names
from lmo_dsl.cli.app import build_command
from lmo_dsl.inputs.catalogs import load_catalog
from lmo_dsl.inputs.metocean.keywords import Reading
from lmo_dsl.language.loader import load_rules
from lmo_dsl.language.types import ListType, QuantityType
from lmo_dsl.language.units import UNIT_SYMBOLS

HERE = Path(__file__).parent
STORED = HERE / "format1"
FARM = STORED / "farm"

REQUIRES = " requires"  # under such a heading, it is a new name that breaks the promise
_PREFACE = """\
# Names that every later version must offer; see docs/compatibility.md. Never delete one.
# A heading that ends in `requires` lists all that users must give, and may never grow.
"""
_NOT_PUBLIC = {"span", "label", "distance_to"}  # of a diagnostic, and of a position
# Mappings whose keys come from the data.
_OF_THE_DATA = {"inputs", "files", "members", "roles", "role_counts", "choices", "shared", "ports"}
_OF_THE_DATA |= {"dropped"}


def results(folder):
    """A result of each function, with every optional part filled."""
    years = {"metocean": "{synthetic: {years: 6}, ignore: [ice_cover, visibility, current]}"}
    job = {"limit": "hs <= 1 m", "window": "3 h", "set": years}
    plan = lmo_dsl.plan(FARM, set={"roles": None})
    (folder / "wrong.lmo").write_text("let a = (\n")
    (folder / "right.lmo").write_text('test "Sums" { expect 1+1 == 3 }\n')
    return {
        "plan": plan,
        "plan in service": lmo_dsl.plan(
            STORED / "library", set={"lifetime": "4 yr", "options.lifetimes": 2}
        ),
        "trace": lmo_dsl.trace(FARM, operation="drive_piles"),
        "explain": lmo_dsl.explain(FARM, operation="survey", row="large"),
        "explain rejections and waits": lmo_dsl.explain(FARM, set={"roles": None, **years}),
        "optimise": lmo_dsl.optimise(FARM, operation="drive_piles", deadline="3 d"),
        "sweep": lmo_dsl.sweep(FARM, vary={"water_depth": None}, percent=[10], workers=1),
        "compare": lmo_dsl.compare(plan, FARM / "windows.yaml"),
        "access": lmo_dsl.access(FARM, **job, grid={"hs": "1 m, 2 m", "window": "1 h, 2 h"}),
        "rank_sites": lmo_dsl.rank_sites([FARM], **job, workers=1),
        "read_weather": lmo_dsl.read_weather(FARM),
        "list_catalogs": lmo_dsl.list_catalogs(FARM),
        "list_catalog": lmo_dsl.list_catalog("ports", project=FARM),
        "cluster_catalog": lmo_dsl.cluster_catalog("ports", project=FARM, classes=1),
        "import_catalogs": lmo_dsl.import_catalogs(
            STORED / "imports/brokers.csv", mapping=STORED / "imports/mapping.yaml", project=FARM
        ),
        "check": lmo_dsl.check(folder / "wrong.lmo"),
        "fmt": lmo_dsl.fmt(folder / "wrong.lmo", folder / "right.lmo", check=True),
        "run_tests": lmo_dsl.run_tests(FARM / "project.yaml", folder / "right.lmo"),
        "graph": lmo_dsl.graph(FARM / "project.yaml", operation="drive_piles"),
        "reference": lmo_dsl.reference(FARM / "project.yaml"),
        "import_flowchart": lmo_dsl.import_flowchart(STORED / "imports/flowchart.csv"),
        "init": lmo_dsl.init(folder / "new", template="operation"),
    }


def interface(samples):
    found = [*_python(), *_commands("lmo", build_command())]
    found += [("diagnostic codes", page_names()), ("units", sorted(UNIT_SYMBOLS))]
    for name, result in samples.items():
        data, tables = result.to_dict(), result.tables()
        if name == "plan in service":  # its other parts repeat a plan's, with the library's names
            found += _attributes("Plan.maintenance", result.maintenance)
            found += _keys("json plan.maintenance", data["maintenance"])
            tables = {key: each for key, each in tables.items() if key.startswith("maintenance")}
        elif name == "rank_sites":  # each site is an `Access`
            found += [("SiteRanking", _public(result)), ("json rank_sites", data)]
        else:
            found += _attributes(type(result).__name__, result)
            found += _keys(f"json {name.split()[0]}", data)
        found += [(f"table {name.split()[0]}.{key}", each.columns) for key, each in tables.items()]
    return _gathered(found)


def _python():
    yield "lmo_dsl", lmo_dsl.__all__
    for name in lmo_dsl.__all__:
        value = getattr(lmo_dsl, name)
        if inspect.isfunction(value):
            parameters = list(inspect.signature(value).parameters.values())
            yield f"{name}()", [word for each in enumerate(parameters) for word in _written(*each)]
            named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
            yield f"{name}(){REQUIRES}", [p.name for p in named if p.default is p.empty]
        elif issubclass(value, Exception):
            yield f"{name} is a", [base.__name__ for base in value.__mro__[1:-2]]
    yield "RuleError", [name for name in vars(lmo_dsl.RuleError([])) if name[0] != "_"]


def _written(place, parameter):
    """As `1.project`, `*paths` or `top=5`."""
    if parameter.kind is parameter.VAR_KEYWORD:
        return list(Reading.__annotations__)
    if parameter.kind is parameter.VAR_POSITIONAL:
        return [f"*{parameter.name}"]
    number = f"{place + 1}." * (parameter.kind is not parameter.KEYWORD_ONLY)
    unstated = parameter.default in (parameter.empty, None)
    return [f"{number}{parameter.name}" + ("" if unstated else f"={parameter.default!r}")]


def _commands(name, command):
    words, arguments = list(getattr(command, "commands", ())), 0
    required = []
    for each in command.params:
        if each.param_type_name == "argument":
            arguments += 1
            names = [f"ARGUMENT{arguments}" + "..." * (each.nargs < 0)]
        else:
            names = [f"{option}{'...' * each.multiple}" for option in each.opts]
        kind = getattr(each, "type_descriptor", None) or each.type  # by the version of typer
        choices = [getattr(c, "value", c) for c in getattr(kind, "choices", None) or ()]
        words += [*names, *(f"{names[0]}={choice}" for choice in choices)]
        required += names * each.required
    yield name, words
    yield name + REQUIRES, required
    for part, each in getattr(command, "commands", {}).items():
        yield from _commands(f"{name} {part}", each)


def _public(value):
    names = dict.fromkeys([*(each.name for each in fields(value)), *dir(type(value))])
    hidden = _NOT_PUBLIC if type(value).__name__ in ("Diagnostic", "Position") else ()
    return [name for name in names if name[0] != "_" and name not in hidden]


def _attributes(path, value):
    if is_dataclass(value):
        yield path, _public(value)
        for name in _public(value):
            yield from _attributes(f"{path}.{name}", getattr(value, name))
    elif isinstance(value, Mapping | tuple):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from _attributes(f"{path}[]", each)


def _keys(path, value):
    if isinstance(value, list):
        for each in value:
            yield from _keys(f"{path}[]", each)
    elif isinstance(value, dict) and path.rpartition(".")[2] not in _OF_THE_DATA:
        yield path, value
        alike = all(isinstance(each, dict) for each in value.values())
        for key, each in value.items():
            yield from _keys(f"{path}.{'*' if alike else key}", each)


def library():
    rules = load_rules(["library"])
    entries = lmo_dsl.reference("library").entries
    found = [
        *_slots("inputs", rules.inputs),
        ("safety", rules.safety),
        ("lets and limits", rules.constants),
        ("tables", rules.tables),
        ("functions", [f"{name}/{len(each.parameters)}" for name, each in rules.functions.items()]),
        ("pieces", [each.name for each in entries if each.kind == "piece"]),
        ("operations", rules.operations),
    ]
    for name, enum in rules.enums.items():
        found.append((f"enum {name}", enum.type.values))
    for name, record in rules.records.items():
        found += _slots(f"record {name}", record.fields)
    for name in rules.catalogs:
        found.append((f"catalog {name}", [row.id for row in load_catalog(rules, name)]))
    for name, operation in rules.operations.items():
        for kind in ("fleets", "choices", "roles", "requirements", "capacities", "costs"):
            found.append((f"{name} {kind}", [each.name for each in getattr(operation, kind)]))
        found.append(("results", [each.name for each in operation.results]))
    return _gathered(found)


def _slots(heading, slots):
    yield (
        heading,
        [f"{name}:{_type(slot.type)}" for name, slot in slots.items() if not slot.derived],
    )
    yield f"{heading} derives", [name for name, slot in slots.items() if slot.derived]
    yield heading + REQUIRES, [name for name, slot in slots.items() if slot.required]


def _type(kind):
    if isinstance(kind, ListType):
        return f"[{_type(kind.element)}]"
    return kind.display_unit.symbol or "number" if isinstance(kind, QuantityType) else kind.name


def _gathered(found):
    gathered = defaultdict(dict)
    for heading, words in found:
        gathered[heading] |= dict.fromkeys(str(word).replace(" ", "") for word in words)
    return {key: list(words) for key, words in gathered.items() if words or key.endswith(REQUIRES)}


def read(name):
    text = (HERE / name).read_text("utf-8").replace("\n    ", " ")
    lines = (line.partition(":") for line in text.splitlines() if not line.startswith("#"))
    return {heading: words.split() for heading, _, words in lines}


def broken(promised, offered):
    """Each promise that is not kept, in words."""
    faults = []
    for heading, words in promised.items():
        now = offered.get(heading, ())
        if heading.endswith(REQUIRES):
            faults += [f"{heading}: {word} is new" for word in now if word not in words]
        else:
            faults += [f"{heading}: {word} is gone" for word in words if word not in now]
    return faults


def extend(name, offered):
    promised = read(name) if (HERE / name).exists() else {}
    kept = {key: words for key, words in promised.items() if key.endswith(REQUIRES)}
    lines = [
        textwrap.fill(
            " ".join([f"{heading}:", *words]),
            100,
            subsequent_indent="    ",
            break_long_words=False,
            break_on_hyphens=False,
        )
        for heading, words in (_gathered([*promised.items(), *offered.items()]) | kept).items()
    ]
    (HERE / name).write_text(_PREFACE + "\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        extend("interface.txt", interface(results(Path(scratch))))
    extend("library.txt", library())
