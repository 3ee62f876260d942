import pytest

from jsonkeep.dialects import named
from jsonkeep.model.draft import Draft


def test_an_inner_transaction_is_undone_with_the_outer():
    draft = Draft.of_text(named("json"), "1")
    with draft.transaction():
        draft.set_value(draft.root, "2")
    with pytest.raises(KeyError), draft.transaction():
        with draft.transaction():
            draft.set_value(draft.root, "3")
        raise KeyError
    assert draft.text() == "2"


def test_no_journal_outlasts_its_transaction():
    draft = Draft.of_text(named("json"), "1")
    with draft.transaction():
        draft.set_value(draft.root, "2")
    draft.set_value(draft.root, "3")
    assert not draft._journal
