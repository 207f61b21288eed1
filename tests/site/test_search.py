import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.site


def test_search_finds_a_page(visit):
    page = visit("search.html?q=cache")
    page.locator("#search-results li a").first.click()
    expect(page).to_have_url(re.compile(r"/book/.*\.html"))
    assert page.problems() == []
