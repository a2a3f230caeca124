"""The catalogues are complete and sound, and a language changes words only."""

import json
import re
import runpy
from pathlib import Path
from string import Formatter

import openpyxl
import pytest

import pricing
import resources
from pricing import cli, language

TRANSLATED = [code for code in language.LANGUAGES if code != "en"]
SAMPLE = resources.path("sample")
# The JSON fields that hold words for people. All others are for programs.
WORDS = {"title", "steps", "message", "remedy", "class", "call", "coupon_effect", "taxation", "period"}


@pytest.fixture(autouse=True)
def english_afterwards():
    yield
    language.use("en")


@pytest.fixture(scope="module")
def source_texts():
    return set(runpy.run_path(str(Path(__file__).parents[1] / "packaging" / "translations.py"))["source_texts"]())


@pytest.fixture(params=TRANSLATED)
def catalogue(request):
    return json.loads(resources.path("translations", f"{request.param}.json").read_text("utf-8"))


@pytest.fixture
def run(capsys):
    def output(*arguments):
        assert cli.main([*map(str, arguments)]) == 0
        return capsys.readouterr().out

    return output


def fields(text):
    return {tuple(field) for _, *field in Formatter().parse(text) if field[0] is not None}


def without_words(data):
    if isinstance(data, dict):
        return {key: None if key in WORDS else without_words(value) for key, value in data.items()}
    return [without_words(one) for one in data] if isinstance(data, list) else data


def test_every_text_is_translated(catalogue, source_texts):
    assert sorted(text for text in source_texts if not catalogue.get(text, "").strip()) == []


def test_no_translation_is_left_over(catalogue, source_texts):
    assert sorted(catalogue.keys() - source_texts) == []


def test_a_translation_has_the_same_fields(catalogue):
    assert [text for text, ours in catalogue.items() if ours and fields(ours) != fields(text)] == []


@pytest.mark.parametrize(
    "pattern",
    [r"--[a-z][a-z-]+", r"\*\.\w+|;;", r"\b[a-z]+(?:_[a-z]+)+\b", r"&(?=\w)", r"(?:Art\.|Annex) \d+(?:\(\w+\))+"],
    ids=["flags", "file filters", "column keys", "mnemonics", "rule codes"],
)
def test_a_translation_keeps_what_is_not_words(catalogue, pattern):
    def kept(text):
        return set(re.findall(pattern, text))

    assert any(map(kept, catalogue))
    assert [text for text, ours in catalogue.items() if ours and kept(ours) != kept(text)] == []


@pytest.mark.parametrize("command", ["value", "risk", "swap-points", "margin", "fx-positions", "benchmark"])
def test_figures_rule_codes_and_keys_are_the_same_in_every_language(run, command):
    found = {
        code: json.loads(run(command, SAMPLE, "--format", "json", "--language", code)) for code in language.LANGUAGES
    }
    for code in TRANSLATED:
        assert found[code]["title"] != found["en"]["title"]
        assert without_words(found[code]) == without_words(found["en"])


@pytest.mark.parametrize(
    ("instrument", "terms"),
    [
        (
            "SK4000983722",
            [
                "annex 3(2)",
                "alikvotný úrokový výnos",
                "riziková prirážka",
                "požadovaný úrokový výnos",
                "teoretická cena",
                "porovnateľný dlhový cenný papier",
            ],
        ),
        ("SK4000975785", ["art. 4(1)", "trhová cena", "alikvotný úrokový výnos"]),
    ],
)
def test_a_slovak_explanation_uses_the_terms_of_the_decree(run, instrument, terms):
    text = " ".join(run("explain", SAMPLE, instrument, "--language", "sk").lower().split())
    assert [term for term in terms if term not in text] == []
    assert "accrued" not in text


@pytest.mark.parametrize("code", TRANSLATED)
def test_an_exported_workbook_is_valued_again(run, tmp_path, code):
    path = tmp_path / "valuation.xlsx"
    run("value", SAMPLE, "--output", path, "--language", code)
    first, again = (pricing.value(pricing.read_book(one)) for one in (SAMPLE, path))
    columns = ["fund", "id", "rule", "value"]
    assert again.positions[columns].to_numpy().tolist() == first.positions[columns].to_numpy().tolist()
    assert again.funds["nav"].tolist() == first.funds["nav"].tolist()
    assert [one.code for one in again.problem_list] == [one.code for one in first.problem_list]

    summary = {cell for row in openpyxl.load_workbook(path)["Summary"].values for cell in row}
    language.use(code)
    assert language.tr("How to check it") in summary
    assert "How to check it" not in summary


@pytest.mark.parametrize(
    ("wanted", "spoken"), [("sk", "sk"), ("cs_CZ.UTF-8", "cs"), ("de:sk:en", "sk"), ("sk-SK", "sk"), ("de_DE", "en")]
)
def test_the_system_language_is_the_first_that_aliquot_speaks(monkeypatch, wanted, spoken):
    monkeypatch.setenv("LANGUAGE", wanted)
    assert language.system_language() == spoken
