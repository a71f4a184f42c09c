import pytest

from tests.compatibility import listing


@pytest.fixture(scope="package")
def samples(tmp_path_factory):
    return listing.results(tmp_path_factory.mktemp("samples"))
