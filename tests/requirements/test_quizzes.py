"""What a quiz must be, and how it is marked."""

import pytest

from portal.core.problems import Problem
from portal.requirements import quizzes
from portal.requirements.quizzes import QuizQuestion

pytestmark = pytest.mark.sqlite_only


def test_right_answer_must_be_among_at_least_two_options(app):
    faults = {("A", "A"): "at least two", ("A\nB", ""): "among: A, B", ("A\nB", "C"): "among: A, B"}
    for (options, correct), fault in faults.items():
        with app.app_context(), pytest.raises(Problem, match=fault):
            quizzes.checked([QuizQuestion(label="Which?", options=options, correct=correct)])


def test_question_with_several_right_answers_needs_just_those(app):
    with app.app_context():
        quiz = quizzes.checked(
            [QuizQuestion(label="Wear?", options="Boots\nHelmet\nCape", correct="boots\nhelmet")] * 2
        )
        assert quizzes.mark(None, quiz, {"q1": ["Helmet", "Boots"], "q2": ["Boots", "Helmet", "Cape"]}) == (50, ["q2"])
