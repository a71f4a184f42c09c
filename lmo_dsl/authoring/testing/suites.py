"""From a path to the rule sets in it, each with its catalogs and its tests."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from lmo_dsl.errors import InputError
from lmo_dsl.files import read_text
from lmo_dsl.inputs.loading import ProjectFile
from lmo_dsl.inputs.project import Project
from lmo_dsl.language.bounds import MAX_FILE_SIZE
from lmo_dsl.language.diagnostics import Source
from lmo_dsl.language.loader import analyse
from lmo_dsl.language.operations import RuleTest
from lmo_dsl.language.sources import LIBRARY, bundled_library, real, rule_files
from lmo_dsl.language.syntax import tree
from lmo_dsl.language.syntax.parser import parse
from lmo_dsl.language.syntax.terms import Text
from lmo_dsl.language.syntax.typography import plain

_PROJECT_NAMES = ("project.yaml", "project.yml")
_ANY_START = datetime(2000, 1, 1)


@dataclass(frozen=True, eq=False)
class Suite:
    project: Project  # rules and catalogs only: a test states all else itself
    tests: tuple[RuleTest, ...]
    covers_library: bool = False

    @property
    def files(self) -> set[Path | None]:
        return {source.path for source in self.project.rules.sources}


def suites_of(written: Path | str) -> Iterator[Suite]:
    path = Path(written)
    if written == LIBRARY:
        yield _library_suite(bundled_library())
    elif not path.exists():
        raise InputError(f"{written}: no such file or folder")
    elif _is_library(path):
        yield _library_suite(real(path))
    elif path.is_dir():
        yield from _folder_suites(path)
    elif path.suffix != ".lmo":
        yield _suite(ProjectFile(path))
    else:
        yield _file_suite(path)


def _is_library(folder: Path) -> bool:
    """The bundled rules, or those of another checkout."""
    folder = real(folder)
    marked = (folder / "__init__.py").is_file() and folder.name == "operations"
    return marked and folder.with_name("catalogs").is_dir()


def _suite(file: ProjectFile) -> Suite:
    read = file.catalogs()
    project = Project(
        name=file.path.name,
        path=file.path,
        rules=file.rules,
        start=_ANY_START,
        catalogs=read.catalogs,
        warnings=tuple(read.findings.warnings),
    )
    return Suite(project, file.rules.tests)


def _rules_suite(entries: list[Path | str], root: Path, library: Path | None) -> Suite:
    file = ProjectFile.for_rules(None)
    file.rules = analyse(entries, root=root, library=library).checked()
    return _suite(file)


def _library_suite(folder: Path) -> Suite:
    suite = _rules_suite([LIBRARY, *rule_files(folder / "tests")], folder, folder)
    return replace(suite, covers_library=True)


def _file_suite(path: Path) -> Suite:
    """A file that a project names may lean on the project's other rules."""
    library = next(filter(_is_library, real(path).parents), None)
    if library:
        suite = _rules_suite([LIBRARY, path], library, library)
    elif (beside := _project_in(path.parent)) and real(path) in _files_of(beside):
        suite = _suite(beside)
    else:
        suite = _rules_suite([path], path.parent, None)
    return _only_in(suite, real(path))


def _folder_suites(folder: Path) -> Iterator[Suite]:
    """Each library and project in the folder, and then each file that nothing else uses."""
    files = rule_files(folder)
    folders = sorted(
        {folder, *(up for file in files for up in file.parents if folder in up.parents)}
    )
    taken: set[Path | None] = set()
    for each in folders:
        project = _project_in(each)
        if _is_library(each) or project:
            suite = _suite(project) if project else _library_suite(real(each))
            taken |= suite.files
            yield suite
    if not files and not taken:
        raise InputError(f"{folder}: there is no rule file or project in this folder")
    left = [file for file in files if real(file) not in taken]
    used = {target for file in left for target in _uses(file)}
    # Files that use each other in a circle come last, so that the circle is reported.
    for file in sorted(left, key=lambda file: real(file) in used):
        if real(file) not in taken:
            suite = _rules_suite([file], folder, None)
            taken |= suite.files
            yield suite


def _only_in(suite: Suite, path: Path) -> Suite:
    tests = tuple(test for test in suite.tests if test.span.source.path == path)
    return replace(suite, tests=tests)


def _project_in(folder: Path) -> ProjectFile | None:
    named = any((folder / name).is_file() for name in _PROJECT_NAMES)
    return ProjectFile(folder) if named else None


def _files_of(project: ProjectFile) -> set[Path | None]:
    return {source.path for source in project.rules.sources}


def _uses(file: Path) -> list[Path]:
    parsed, _ = parse(Source(str(file), plain(read_text(file, MAX_FILE_SIZE))))
    return [
        real(file.parent / node.target.value)
        for node in parsed.declarations
        if isinstance(node, tree.Use) and isinstance(node.target, Text)
    ]
