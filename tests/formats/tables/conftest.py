import pytest

from fjsp_torch import read
from tests.formats.support import xlsx


@pytest.fixture
def shop_of(save):
    return lambda tables, **options: read(save(xlsx(**tables)), **options)
