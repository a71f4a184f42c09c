import json
import re

import pytest


@pytest.fixture
def keywords(root):
    grammar = (root / "grammars/lmo.lark").read_text()
    names = re.findall(r"(?m)^(\w+)\.\d: /[a-z]", grammar)
    return {word for name in names for word in name.lower().split("_") if word}


@pytest.mark.parametrize("file", ["vscode/lmo.tmLanguage.json", "neovim/syntax/lmo.vim"])
def test_every_keyword_is_highlighted(root, keywords, file):
    text = (root / "grammars" / file).read_text("utf-8")
    if file.endswith(".json"):
        patterns = [each.get("match", "") for each in json.loads(text)["patterns"]]
        text = " ".join(pattern for pattern in patterns if "[0-9]" not in pattern)
    assert len(keywords) > 50
    assert keywords <= set(re.findall(r"[a-z]+", re.sub(r"\\.", " ", text)))
