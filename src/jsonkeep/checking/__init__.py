"""What is wrong with a text: syntax errors, findings, repair and schemas."""

from jsonkeep.errors import ParseError
from jsonkeep.problems import Problem


def _find_problems(error: ParseError) -> list[Problem]:
    from jsonkeep.checking.syntax_errors import problems_of

    return problems_of(error, {})


ParseError._find_problems = staticmethod(_find_problems)
