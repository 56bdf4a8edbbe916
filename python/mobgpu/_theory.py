"""Predictions for infinite N."""

from typing import Any

from mobgpu._library import call, lists_keywords


@lists_keywords
def theory(question: str, /, **keywords: object) -> dict[str, Any]:
    """Return what `mobgpu theory QUESTION --json` prints, as in theory("global", epsilon=0.3)["r"].

    Keywords are the flags, with underscores; `from_` and `lambda_` end in one. A complex number
    comes back as [re, im]. These are the questions, and then their keywords:
    """
    if not isinstance(question, str):
        raise TypeError('the question is a name, as in theory("ring", epsilon=0.025)')
    answer: dict[str, Any] = call("theory", 0, question, keywords)[0]
    return answer
