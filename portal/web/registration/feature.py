"""What the pages of `registration` add to the application."""

from portal.core.i18n.translation import N_
from portal.questions import answers
from portal.questions.choices import choices_of
from portal.registration import letters
from portal.web.kit.declarations import MenuEntry, Pages, TemplateGlobal
from portal.web.registration import application, apply, builder, forms, invitations, questionnaires, review

DECLARATIONS = [
    Pages(application.blueprint),
    Pages(apply.blueprint),
    Pages(builder.blueprint, under="Registration"),
    Pages(forms.blueprint),
    Pages(invitations.blueprint, under="Registration"),
    Pages(questionnaires.blueprint, under="Registration"),
    Pages(review.blueprint, under="Registration"),
    MenuEntry(100, N_("Registration"), "forms", ("registration.index",)),
    TemplateGlobal("form_url", letters.form_url),
    TemplateGlobal("question_choices", choices_of),
    TemplateGlobal("labelled_answers", answers.by_label),
]
