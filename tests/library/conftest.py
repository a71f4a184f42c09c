import pytest

import lmo_dsl
from lmo_dsl.language import loader


@pytest.fixture(scope="package")
def library():
    return loader.load_rules(["library"])


@pytest.fixture
def install(library, monkeypatch):
    """Plan a project's installation, without reading the library again each time."""
    monkeypatch.setattr(loader, "load_rules", lambda *_, **__: library)

    def plan(project, **options):
        return lmo_dsl.plan(project, phase="installation", top=1, **options).to_dict()

    return plan
