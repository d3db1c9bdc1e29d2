import pytest
import yaml
from hypothesis import given, settings, strategies as st

from monitored_dyson.pipeline.config.loading import (
    ConfigError,
    files_in_folder,
    load_config,
    workflow_config,
)
from monitored_dyson.pipeline.config.yaml_text import parse_override, parse_yaml

from helpers import ROOT

CLEAN = """# Schrödinger – µs
seed: 10
fig1:
  x: [0.5]
  dt: 0.001
  ntraj: 10000
  method: matrix
"""


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("config") / "mine.yaml"

    def load(content, **overrides):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_config([ROOT / "config.yaml", path], overrides)

    return load


def test_layers_merge_key_by_key(load):
    config = load(CLEAN, fig1={"ntraj": "5"})
    assert (config["seed"], config["fig1"]["ntraj"], config["fig1"]["dt"]) == (10, 5, 0.001)
    assert config["fig1"]["bins"] == load("")["fig1"]["bins"]
    assert load(CLEAN, fig1={"dt": "null"})["fig1"]["dt"] is None
    assert load("fig1:\n#  n: 3") == load("")


@pytest.mark.parametrize(
    "variant",
    [
        CLEAN.replace("0.001", "1e-3"),
        CLEAN.replace("10000", "1e4"),
        CLEAN.replace("10000", "10000.0"),
        CLEAN.replace("10000", "10_000"),
        CLEAN.replace("10000", "'10000'"),
        CLEAN.replace("seed: 10", "seed: 010"),
        CLEAN.replace("[0.5]", ".5"),
        CLEAN.replace("matrix", "Matrix"),
        CLEAN.replace("  ", "\xa0 "),
        CLEAN.replace("\n", "\r\n"),
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
    ],
    ids=lambda _: "",
)
def test_spellings_give_the_same_config(load, variant):
    assert load(variant) == load(CLEAN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sead: 1", "^unknown key 'sead'; did you mean 'seed'"),
        ("fig1: {ntrajs: 3}", "^fig1: unknown key 'ntrajs'; did you mean 'ntraj'"),
        ("fig1:\n  n: 3\n  n: 4", r"mine\.yaml, line 3: fig1\.n is given twice"),
        ("fig1:\n\tn: 3", "line 2: a tab"),
        ("fig1:\n  x: [1, 2\nseed: 3", "line 3: .*from line 2"),
        ("fig1:\n  x: 0,5", r"^fig1\.x: should have no comma.*0\.5.*'0,5'"),
        ("fig1:\n  x: [0,2, 5]", r"line 2: fig1\.x seems to hold a decimal comma"),
        ("fig1:\n  x: [0,05]", "decimal comma"),
        ("fig1:\n  ntraj: 10,000", "no separator, such as 10000"),
        ("fig1:\n  ntraj: 10.000", "no separator, such as 10000"),
        ("fig1:\n  ntraj: 1 000 000", "no separator, such as 1000000"),
        ("fig1: {<<: 3}", "should name another block"),
        ("fig1: &a {<<: *a}", "should name another block"),
        ("fig1: {n: 1}", r"^fig1\.n: should be greater than or equal to 2, got '?1"),
        ("fig1: {n: 2.5}", r"^fig1\.n: should be a valid integer"),
        ("fig1: {x: [1, 1.0]}", r"^fig1\.x: should not repeat"),
        ("fig1: {x: nan}", r"^fig1\.x: should be a finite"),
        ("fig1: {method: exact}", r"^fig1\.method: should be 'spectrum'"),
        ("fig1: {dt: 1e-12}", "^fig1: times must be reached in at most"),
        ("fig1: {ntraj: 1e15}", "^fig1: ntraj must be at most"),
        ("fig1: 3", "^fig1: should be a block"),
        ("fig3: {gamma_t: 100}", "^fig3: gamma_t should end .* underflows"),
        ("studies: {../up: {n: 2, times: 1}}", "^studies.*safe file name"),
        ("studies: {'$(id)': {n: 2, times: 1}}", "^studies.*safe file name"),
        ("studies: {a: {n: 2, times: 1}, A: {n: 2, times: 1}}", "^studies: .* more than case"),
        ("studies: {a: {n: 2}}", r"^studies\.a: times is missing"),
        ("studies: {a: {n: 2, time: 1}}", "did you mean 'times'"),
        ("studies: {a: {n: 2, times: 1, x: 1, method: exact}}", r"^studies\.a: x must be 0"),
        ("studies: {a: {n: 1e5, times: 1}}", r"^studies\.a\.n: should be less than or equal"),
        ("studies: {a: {n: 2, t: 1}}", "did you mean 'times'"),
        ("fig1: {x: 0,5}", "^fig1: ',5' seems to be part of a number"),
        ("seed:", "^seed: should be a valid integer"),
        ("extra: {label: Born–Itô}".encode("cp1252"), "line 1: extra.label has letters of another"),
        ("- 1", "line 1: expected lines of the form"),
        ("seed: &a [*a]", "nested too deeply"),
    ],
)
def test_faults_get_one_short_message(load, text, message):
    with pytest.raises(ConfigError, match=message) as caught:
        load(text)
    assert "\n" not in str(caught.value)
    assert caught.value.__cause__ is None


def test_a_flag_wins_over_a_directive_whose_own_keys_are_left_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", [""])
    directive, flag = tmp_path / "directive.yaml", tmp_path / "flag.yaml"
    directive.write_text("seed: 5\nfig3: {n: 3}\nrows: 2")
    flag.write_text("seed: 77")
    config = workflow_config([directive], [flag], [], None)
    assert (config["seed"], config["fig3"]["n"]) == (77, 3)
    with pytest.raises(ConfigError, match="did you mean 'seed'"):
        workflow_config([], [], [], {"sead": 2, "samples": 3})


def test_the_section_extra_is_the_users_own(load):
    extra = load("extra: {dpi: 300, cut: .1e-2, grid: True, names: [a, no], none: }")["extra"]
    assert extra == {"dpi": 300, "cut": 0.001, "grid": True, "names": ["a", False], "none": None}


@pytest.mark.parametrize(
    "text",
    [
        "{cutoff: null, other: ~, plot: no, grid: On, word: 'no', empty: ''}",
        "{commit: !!str 1234e56, again: &name !!str 007, ratio: !!float 3}",
        "{pairs: [[4,3], [8,6]], big: 1_000, end: .inf, mask: 0x1F, day: 2024-06-01}",
    ],
)
def test_values_under_extra_follow_yaml(load, text):
    found, expected = load(f"extra: {text}")["extra"], yaml.safe_load(text)
    assert found == expected
    assert list(map(type, found.values())) == list(map(type, expected.values()))


def test_under_extra_a_number_in_quotes_stays_a_number(load):
    assert load("extra: {a: '3', b: '1e-3', c: 'true'}")["extra"] == {"a": 3, "b": 1e-3, "c": True}


@pytest.mark.parametrize("value", ["'007'", "010", "1234e567", "1e-999"])
def test_under_extra_a_value_that_would_be_misread_is_refused(load, value):
    with pytest.raises(ConfigError, match=r"extra\.label: .* would become .* !!str"):
        load(f"extra: {{label: {value}}}")


def test_merge_keys_and_tight_lists(load):
    a = "a: &A {n: 3, beta: 2, times: [1,2,5,10, 20,50,100]}"
    studies = load(f"studies:\n  {a}\n  b: {{beta: 1, <<: [*A, {{n: 4, x: 2}}]}}")["studies"]
    assert studies["a"]["times"] == [1, 2, 5, 10, 20, 50, 100]
    assert studies["b"] == studies["a"] | {"beta": [1], "x": [2]}


GRID = f"n: {[*range(100, 140)]}, x: {[*range(1, 50)]}, times: 1000, ntraj: 10000"
WIDE = f"n: {[*range(2, 42)]}, x: {[*range(50)]}, times: {{from: 1, to: 2, count: 1000}}"
ALIASES = "".join(f"k{i}: &k{i} [{f'*k{i - 1}, ' * 99}]\n" for i in range(1, 5))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"studies: {{s: {{{GRID}}}}}", r"^studies\.s: .* limit of 50,000 simulation jobs"),
        ("studies:\n" + "".join(f"  s{i}: {{n: 2, times: 1}}\n" for i in range(1001)), "most 1000"),
        (
            f"studies:\n  s: &s {{{WIDE}}}\n" + "".join(f"  s{i}: *s\n" for i in range(25)),
            r"^studies\.s: .* limit of 50,000",
        ),
        ("#" * 250_001, "at most 250,000 bytes"),
        ("k0: &k0 1\n" + ALIASES, "at most 200,000 values"),
    ],
    ids=["jobs", "studies", "points", "bytes", "aliases"],
)
@pytest.mark.slow
def test_a_config_that_is_too_large_is_refused(load, text, message):
    with pytest.raises(ConfigError, match=message):
        load(text)


@pytest.mark.parametrize("name", ["config.yml", "Config.YAML", "config.yaml.txt"])
def test_a_misnamed_config_is_not_ignored(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text("theme: of another program")
    if (tmp_path / "config.yaml").exists():  # the disk ignores case, so the file is read
        assert files_in_folder([])[0].samefile(name)
        return
    assert files_in_folder([]) == []
    (tmp_path / name).write_text("seed: 2")
    assert files_in_folder([tmp_path / name]) == []
    with pytest.raises(ConfigError, match=f"{name} would be ignored"):
        files_in_folder([])


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("fig1={x: [0,2, 5]}", "decimal comma"),
        ("fig1={n: 30, n: 20}", "given twice"),
        ("fig1.n=30", "nested key"),
        ("fig1", "targets go before"),
    ],
)
def test_overrides_get_the_same_care(entry, message):
    with pytest.raises(ConfigError, match=message):
        parse_override(entry)


PIECES = [*"\n\n\t:,-[]{}#&*!'\"0129.e ", ": ", "\n  ", "seed", "fig1", "n", "x", "studies", "\0"]


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.binary(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=15).map("".join))
@pytest.mark.slow
def test_any_file_gives_a_config_or_a_message(load, content):
    try:
        outcome = load(content)["seed"] >= 0
    except ConfigError as error:
        outcome = "\n" not in str(error)
    assert outcome


@settings(max_examples=30, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 2**128), st.floats(1e-2, 1e3), st.sampled_from(["{!r}", "{:.17e}", "'{!r}'"]))
def test_numbers_are_read_exactly(load, seed, x, form):
    config = load(f"seed: {seed}\nfig1:\n  x: {form.format(x)}")
    assert (config["seed"], config["fig1"]["x"]) == (seed, [x])


def test_a_null_under_extra_replaces_a_block_and_a_blank_does_not():
    def merged(text):
        layers = [parse_yaml(each, "test") for each in ("extra: {a: {b: 1}}", text)]
        return load_config([ROOT / "config.yaml"], *layers)["extra"]

    assert merged("extra: {a: null}") == {"a": None}
    assert merged("extra:\n  a:") == merged("extra:") == {"a": {"b": 1}}


def test_a_version_in_quotes_gets_a_warning(load):
    with pytest.warns(UserWarning, match=r'"3\.10" becomes 3\.1; to keep it as text'):
        assert load('extra: {python: "3.10"}')["extra"] == {"python": 3.1}


def test_strict_is_a_truth_value(load):
    assert [load(f"strict: {word}")["strict"] for word in ("true", "False")] == [True, False]
    with pytest.raises(ConfigError, match="strict: should be a valid boolean"):
        load("strict: maybe")
