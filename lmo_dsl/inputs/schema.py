"""The JSON Schema of project files, for editors."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from lmo_dsl.inputs.declared import Declared
from lmo_dsl.inputs.loading import ProjectFile
from lmo_dsl.inputs.sections import SECTIONS
from lmo_dsl.inputs.validation import Model, described, mapping


def project_schema(project: Path | str | None = None) -> dict[str, Any]:
    """The JSON Schema of project files: for a project's rules, a rule file, or the library."""
    rules = ProjectFile.for_rules(project).rules
    declared = Declared(rules)
    keys = {
        key: described(each.build(declared), each.description) for key, each in SECTIONS.items()
    }
    needs_inputs = any(slot.required for slot in rules.inputs.values())
    schema = Model(mapping("Project", keys, ["start", "inputs"][: 1 + needs_inputs])).schema
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
