"""INI files as people save them, and the sentence with which bad input is refused."""

import configparser
import re

import pytest

CLEAN = """\
[problem]
plugin = ripple.so
dimension = 3
centre = 1, -2, 0.5
chatter = no
[prior]
kind = gaussian
sigma = 2
[search]
seed = 10
[stop]
max_evaluations = 1000
"""


def in_force(clmhost, *arguments, **keys):
    """The settings of a run, as Python's own INI reader sees the file that it saved."""
    clmhost(*arguments, "--out", "out", "--overwrite", "--threads", 1, **keys)
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(clmhost.folder / "out" / "settings.ini", encoding="utf-8")
    return {f"{section}.{key}": text for section in parser for key, text in parser[section].items()}


def assert_reads_as_clean(clmhost, text, encoding="utf-8"):
    found = in_force(clmhost, "--conf", clmhost.write("a.ini", text, encoding))
    expected = {"problem.dimension": "3", "problem.centre": "1, -2, 0.5", "search.seed": "10",
                "problem.chatter": "false", "prior.kind": "gaussian", "prior.sigma": "2",
                "stop.max_evaluations": "1000"}
    assert {key: found.get(key) for key in expected} == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encoding_and_line_ends_do_not_matter(clmhost, encoding, line_end):
    assert_reads_as_clean(clmhost, (CLEAN + "; Ångström").replace("\n", line_end), encoding)


@pytest.mark.parametrize("text", [
    CLEAN.upper().replace("RIPPLE.SO", "ripple.so"),
    CLEAN.replace("\n", " ; a = comment\n"),
    CLEAN.replace("\n", "\t# comment\n"),
    CLEAN.replace("\n", ";comment\n"),
    CLEAN.replace("\n", "# comment\n"),
    CLEAN.replace("\n", "\n; ends in a backslash \\\n"),
    CLEAN.replace("\n", " ; C:\\\n"),
    CLEAN.replace("\n", "\n#" + "x" * 3000 + "\n"),
    CLEAN.replace("\n", " \n\n\t").replace("[", "[ ").replace("]", " ]"),
    CLEAN.replace(" = ", "="),
    CLEAN.replace(" = ", ": "),
    CLEAN.replace(" = ", "\u00a0=\u00a0").replace("-", "\u2212"),
    re.sub("= (.*)", r'= "\1" ; quoted', CLEAN),
    CLEAN.replace("1000", "1e3").replace("= 10", "= 010").replace("= 3", "= 3.0"),
    CLEAN.replace(", ", ", ; more\n  ; and more\n  ").replace("0.5", "0.5,"),
    CLEAN.replace(", ", " \\\n, "),
    CLEAN.replace("ripple.so", "ripple").replace("= no", "= OFF").rstrip(),
    CLEAN.replace("chatter = no\n", "") + "[problem]\nchatter = 0\n",
], ids=lambda text: repr(text[:40]))
def test_spelling_and_comments_do_not_matter(clmhost, text):
    assert_reads_as_clean(clmhost, text)


@pytest.mark.parametrize("separator", [", ", ",\n    "])
def test_a_long_list_is_read_whole(clmhost, separator):
    numbers = [str(j + 0.125) for j in range(5000)]
    text = f"[problem]\ndimension = 5000\ncentre = {separator.join(numbers)}\n"
    found = in_force(clmhost, "--plugin", "ripple", "--conf", clmhost.write("a.ini", text),
                     stop__max_evaluations=1, search__method="multistart", search__teams=1)
    assert found["problem.centre"].split(", ") == numbers


@pytest.mark.parametrize("typed", ["run#3.csv", "run#3.csv ; note", "'run#3.csv'"])
def test_a_path_keeps_its_hash_and_starts_from_its_file(clmhost, typed):
    clmhost.write("sub/run#3.csv", "")
    clmhost.write("sub/run", "")
    conf = clmhost.write("sub/a.ini", CLEAN.replace("chatter = no", f"data = {typed}"))
    assert in_force(clmhost, "--conf", conf)["problem.data"] == f'"{clmhost.folder}/sub/run#3.csv"'


def test_overrides_beat_the_file_and_the_last_one_wins(clmhost):
    found = in_force(clmhost, "--conf", clmhost.write("a.ini", CLEAN), "--seed=7",
                     "--set", "Prior.Sigma=5", "--set", "prior.sigma = 6", problem__speed="FAST")
    assert [found[key] for key in ("search.seed", "prior.sigma", "problem.speed")] == [
        "7", "6", "Fast"]


@pytest.mark.parametrize("key, given", [
    ("stop.rounds", 1), ("stop.target", 0), ("search.members", 3), ("search.without", "lp"),
    ("clm.alpha", 1), ("bounds.lower", -9), ("prior.sigma", 3), ("problem.box", 9),
    ("problem.data", "a.ini"), ("problem.label", "word"), ("stage.1.depth", 1)])
def test_none_unsets_a_key(clmhost, key, given):
    section, name = key.rsplit(".", 1)
    usual = CLEAN.replace("sigma = 2", "") + "[search]\nmethod = clm\n[stage.1]\nintervals = 1\n"

    def settings(line, *arguments):
        conf = clmhost.write("a.ini", f"{usual}[{section}]\n{line}")
        return in_force(clmhost, "--conf", conf, *arguments)
    assert settings("") == settings(f"{name} = None ; note") == settings(
        f"{name} = {given}", "--set", f"{key}=none")


def test_a_quoted_none_is_a_text(clmhost):
    conf = clmhost.write("a.ini", CLEAN.replace("chatter = no", "label = 'none'"))
    assert in_force(clmhost, "--conf", conf)["problem.label"] == '"none"'


def test_overriding_the_prior_retires_the_old_priors_keys(clmhost):
    found = in_force(clmhost, "--conf", clmhost.write("a.ini", CLEAN), prior__kind="ball")
    assert found["prior.radius"] == "1" and "prior.sigma" not in found


@pytest.mark.parametrize("text, line, words", [
    ("[prior]\nkind=gaussian\nsigam = 1", 3, '"sigam" in [prior]; did you mean "sigma"?'),
    ("[problem]\n\n; c\ndimensoin = 1", 4, 'did you mean "dimension"?'),
    ("[serach]", 1, 'unknown section [serach]; did you mean "search"?'),
    ("[search]\ntarget = 1", 2, "it belongs in [stop]"),
    ("[bounds]\nzzz = 1", 2, "the keys there are lower, upper"),
    ("[search]\nseed = 1\n[stop]\n[Search]\nSEED = 1", 5, "first given at a.ini:2"),
    ("seed = 1", 1, "before any [section]"),
    ("[search\nseed = 1", 1, "closing ]"),
    ("[search] seed = 1", 1, "after the section's name"),
    ("[search]\nseed 1", 2, 'expected "key = value"'),
    ("[search]\nseed =\nmembers = 2", 2, '"seed" has no value'),
    ("[problem]\nlabel = 'open", 2, "closing quote"),
    ("[search]\nmembers = abc", 2, 'a whole number from 1 to 65536, not "abc"'),
    ("[search]\nmembers = 2.5", 2, '"2.5"'),
    ("[search]\nmembers = 1e9", 2, "from 1 to 65536"),
    ("[search]\nseed = -1", 2, "from 0 to 2^64 - 1"),
    ("[search]\nseed = 18446744073709551616", 2, "from 0 to 2^64 - 1"),
    ("[search]\npolish = tomato", 2, "true or false"),
    ("[search]\nmethod = hoping", 2, 'did you mean "hopping"?'),
    ("[search]\nwithout = lp, shufle", 2, 'did you mean "shuffle"?'),
    ("[search]\nmethod = clm\nmembers = 1", 3, "at least 2"),
    ("[stop]\ntarget = nan", 2, "a number"),
    ("[stop]\nmax_seconds = 0,5", 2, "write numbers like"),
    ("[clm]\nalpha = 0", 2, "above 0"),
    ("[clm]\ngamma_min = 2\ngamma_max = 1", 2, "gamma_min = 2 is above gamma_max = 1 (a.ini:3)"),
    ("[bounds]\nlower = 0, 0, 2, 0\nupper = 1", 2, "above upper = 1 for variable 3"),
    ("[bounds]\nlower = 0, 0", 2, "has 2 numbers, but the problem has 4 variables"),
    ("[bounds]\nlower = 0,, 0, 0", 2, "(item 2)"),
    ("[bounds]\nlower = 0;1;2;3", 2, "comma-separated"),
    ("[bounds]\nlower = 0; 1; 2; 3", 2, "comma-separated"),
    ("[problem]\nbox = 1\n[bounds]\nlower = 2", 4, "the plugin allows -1 to 1"),
    ("[problem]\ndepth = 101", 2, "from 0 to 100"),
    ("[problem]\ndata = absent.csv", 2, "does not exist"),
    ("[problem]\ncentre = 1, 2", 2, "ripple.so: the centre needs 1 or 4 numbers"),
    ("[prior]\nx0 = 1", 2, 'other kinds, such as "mean" for gaussian and "file" for your own'),
    ("[search]\nminima = none", 2, 'from 1 to 1000, not "none"'),
    ("[prior]\nkind = file\nfile = none", 2, 'needs "file"'),
    ("[prior]\nsigma = 1", 2, 'it needs "kind = gaussian"'),
    ("[prior]\nkind = gausian", 2, 'did you mean "gaussian"?'),
    ("[prior]\nkind = uniform\nlower = 0", 2, 'needs "upper"'),
    ("[prior]\nkind = uniform\nlower = 1\nupper = 0", 3, "above upper"),
    ("[prior]\nkind = loguniform\nlower = 0\nupper = 1", 3, "cannot reach zero"),
    ("[prior]\nkind = file", 2, 'needs "file"'),
    ("[prior]\nkind = step_prior.so\nstrat = 1", 3, 'did you mean "start"?'),
    ("[stage.1]\ndepth = 1", 1, 'needs "method = clm"'),
    ("[search]\nmethod = clm\n[stage.2]", 3, "no [stage.1]"),
    ("[search]\nmethod = clm\n[stage.9]", 3, "from 1 to 8"),
    ("[search]\nmethod = clm\n[stage.1]\nalpha = 1", 4, "ambiguous"),
    ("[search]\nmethod = clm\n[stage.1]\ndepth = 1\nproblem.depth = 1", 5, "duplicate"),
    ("[search]\nmethod = clm\n[stage.1]\ndimension = 5", 3, "changes the dimension from 4 to 5"),
    ("[search]\nmethod = clm\n[clm]\neta_max = 1\n[stage.1]\neta_min = 2", 6, "above eta_max"),
])
def test_a_bad_file_is_refused_with_its_line_and_the_cause(clmhost, text, line, words):
    message = clmhost.refusal("--plugin", "ripple.so", "--conf", clmhost.write("a.ini", text))
    assert message.startswith(f"clmhost: a.ini:{line}: ") and words in message


@pytest.mark.parametrize("arguments, words", [
    (["--conf", "."], "a folder"),
    (["--conf", "absent.ini"], 'cannot find "absent.ini"; looked in '),
    (["--conf", "/dev/zero"], "limit of 64 MiB"),
    (["--set", "seed=1"], "SECTION.KEY=VALUE"),
    (["--set", "stop.round=1"], '--set stop.round: unknown key "round" in [stop]; did you mean'),
    (["--set", "problem.dimension=1e11"], "the limits are 1 and 10000000"),
    (["--set", "problem.dimension=1e6", "--set", "search.members=65536"], "limit"),
    (["--seed", "x"], '--seed: "seed" must be a whole number'),
    (["--threads", "0"], "from 1 to 1024"),
    (["--seed"], "--seed needs a value"),
    (["--jsno"], 'did you mean "--json"?'),
    (["--resume"], "needs --out"),
    (["stray"], 'unexpected argument "stray"'),
])
def test_bad_usage_is_refused(clmhost, arguments, words):
    assert words in clmhost.refusal("--plugin", "ripple.so", *arguments)


def test_a_mistyped_command_or_plugin_key_is_named(clmhost):
    assert 'did you mean "describe"?' in clmhost.refusal("descirbe")
    conf = clmhost.write("a.ini", "[problem]\nplugn = ripple.so")
    assert 'a.ini:2: unknown key "plugn"' in clmhost.refusal("--conf", conf)
    assert "no plugin is named" in clmhost.refusal("--json")


def test_settings_without_effect_are_pointed_out(clmhost):
    conf = clmhost.write("a.ini", "[search]\nmethod = clm\npolish = false\n[stage.1]\ndepth = 0")
    done = clmhost("--plugin", "ripple", "--conf", conf, search__method="multistart",
                   stop__max_evaluations=10)
    assert "stages are skipped" in done.stderr and "polish = false has no effect" in done.stderr


@pytest.mark.parametrize("typed, meant", [
    ("max_evals", "max_evaluations"), ("maxeval", "max_evaluations"), ("max_secs", "max_seconds"),
    ("max_iterations", "max_evaluations"), ("target_tol", "target_tolerance"), ("targt", "target"),
    ("max_calls", None), ("max_steps", None), ("max_time", None)])
def test_a_guess_at_a_key_is_a_good_one_or_none(clmhost, typed, meant):
    message = clmhost.refusal("--plugin", "ripple.so", "--set", f"stop.{typed}=5")
    assert (f'did you mean "{meant}"?' if meant else "the keys there are") in message
