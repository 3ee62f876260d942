"""Where the pickles of 0.2 look for `Problem`."""

from jsonkeep.core.problems import Problem as Problem
