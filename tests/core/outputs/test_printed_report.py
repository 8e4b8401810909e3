"""The report on paper, as Chromium prints it."""

import re
from dataclasses import replace
from itertools import pairwise

import pytest

from tests.browser import chromium
from tests.grid_city import GridCity
from tests.town import solved
from tnd_core import add_links, minimum_distance_tree
from tnd_core.analysis.districts import merged
from tnd_core.model.problem import with_zone_names
from tnd_core.model.study import Networks
from tnd_core.model.zoning import Merging
from tnd_core.outputs.report.html_page import report_html

pytestmark = pytest.mark.slow


def pages(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_first_page_stands_alone_and_there_are_at_most_four_without_the_appendix(tmp_path, paper):
    problem = GridCity(tmp_path, across=12, trips=3000).read()
    problem = with_zone_names(problem, {zone: f"Hamilton Boulevard & {zone}th Street" for zone in problem.known.ids})
    problem = merged(problem, Merging(districts=30))
    study = solved(problem, existing=minimum_distance_tree(problem))
    tree = study.solution.network
    grown = [tree, *add_links(tree, 10)]
    extra = tuple((set(after.links) - set(before.links)).pop() for before, after in pairwise(grown))
    study = replace(study, extra_links=extra, settings={"paper": paper}).having(Networks(extended=grown[-1]))
    (tmp_path / "report.html").write_text(report_html(study), "utf-8")
    with chromium() as browser:
        page = browser.new_page()
        page.goto((tmp_path / "report.html").as_uri())
        first = page.locator(".first").inner_text()
        for told in ("RECOMMENDATION", "with the 10 extra links than without", "Who loses", "How sure we are"):
            assert told in first
        assert pages(page) <= 4
        page.locator("summary").click()
        assert pages(page) > 4
        page.add_style_tag(content=".brief, .appendix { display: none }")
        assert pages(page) == 1
