import pytest

from lmo_dsl.authoring.lints import lint
from lmo_dsl.language.loader import analyse_text

ALLOW = "# lmo: allow missing-limits (a sketch)"
TEXT = """{0}
operation survey {{ {1}
  flow {{
    {2}
    ## Side-scan sonar
    activity scan at site
      takes 6 h {3}
    activity sample at site takes 2 h {4}
  }}
}}
{5}
"""


def left(text):
    return [(each.code, each.span.text) for each in lint(analyse_text(text))]


@pytest.mark.parametrize(
    ("place", "still_warned"),
    [(0, []), (1, []), (2, ["sample"]), (3, ["sample"]), (4, ["scan"])],
)
def test_a_comment_covers_its_statement(place, still_warned):
    text = TEXT.format(*(ALLOW * (each == place) for each in range(6)))
    assert left(text) == [("missing-limits", name) for name in still_warned]


def test_a_comment_may_cover_the_file():
    assert left(TEXT.format(*[""] * 5, "# lmo: allow-file missing-limits")) == []


def test_each_name_in_a_comment_is_judged():
    comment = "# lmo: allow dead-arm, missing-limits, missing-limit, syntax, no-window"
    assert left(TEXT.format(comment, *[""] * 5)) == [
        ("unneeded-suppression", "dead-arm"),
        ("bad-suppression", "missing-limit"),
        ("bad-suppression", "syntax"),
    ]


def test_text_in_quotes_allows_nothing():
    text = f'operation survey "{ALLOW}" {{ flow {{ activity scan at site takes 6 h }} }}'
    assert left(text) == [("missing-limits", "scan")]
