"""The engine's sentences, which speak of plugins, energies and options, in Python's terms."""

import re
from collections.abc import Callable

from ._arguments import KEYS

Rules = list[tuple[str, str | Callable[[re.Match[str]], str]]]

_ALWAYS: Rules = [
    ("resume it, overwrite it, or", "give resume=True or overwrite=True, or"),
    ("the run can be resumed", "resume=True continues the run"),
    (r"\bvariable (\d+)", lambda found: f"x[{int(found[1]) - 1}]"),
    *((rf'^{re.escape(key)}: "\w+"', name)
      for name, key in [*KEYS.items(), ("workers", "search.threads")]),
]
FOR_PLUGINS: Rules = [*_ALWAYS, ("--threads 1", "workers=1")]
FOR_FUNCTIONS: Rules = [
    *_ALWAYS,
    (r"; `clmhost check` tells where|[;:] try --threads 1| or not thread-safe", ""),
    (r"the plugin's `energy` disagrees with its other hooks or", "the function disagrees"),
    (r"function with gradient has", "function has"),
    (r"(?<=: )function has changed", "the function has changed"),
    ("plugin was function( with gradient)?, and is now function( with gradient)?",
     "jac has been given or taken away"),
    (r"\bthe (plugin|energy)\b", "the function"),
    (r"\benergy\b", "value"),
    (r"the first guess", "x0"),
    (r"search\.start", "x0"),
]


def translated(sentence: str, rules: Rules) -> str:
    for pattern, replacement in rules:
        sentence = re.sub(pattern, replacement, sentence)
    return sentence


def is_remark(warning: str) -> bool:
    """What is only to be expected is listed but not raised: no gradient, or a fit's symmetry."""
    return "has no gradient" in warning or "as under a symmetry" in warning
