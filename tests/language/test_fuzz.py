from hypothesis import given, settings
from hypothesis import strategies as st

from lmo_dsl.language.loader import analyse_text
from tests.language import fuzz

NUMBER = st.integers(0, 10_000)
EDITS = st.lists(st.tuples(st.integers(0, 5), NUMBER, NUMBER), min_size=1, max_size=3)


@settings(max_examples=6)
@given(NUMBER, EDITS)
def test_the_library_with_one_file_mutated(number, edits):
    fuzz.examine_library(number, edits)


@settings(max_examples=400)
@given(NUMBER, EDITS)
def test_mutated_files_and_examples(number, edits):
    fuzz.examine_alone(number, edits)


@settings(max_examples=100)
@given(st.text())
def test_any_text(text):
    fuzz.examine(analyse_text(text))
