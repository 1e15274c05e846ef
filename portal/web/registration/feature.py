"""What the pages of `registration` add to the application."""

from portal.core.i18n.translation import N_
from portal.documents import uploads
from portal.festivals.parts import Part
from portal.questions import answers, questions
from portal.questions.choices import choices_of
from portal.registration import attachments, letters
from portal.registration.models import RegistrationForm
from portal.web.kit.declarations import Department, MenuEntry, NamedPage, Pages, TemplateFilter, TemplateGlobal
from portal.web.registration import application, apply, builder, forms, invitations, questionnaires, review

DECLARATIONS = [
    Pages(application.blueprint),
    Pages(apply.blueprint),
    Pages(builder.blueprint, under="Applications"),
    Pages(forms.blueprint),
    Pages(invitations.blueprint, under="Applications"),
    Pages(questionnaires.blueprint, under="Applications"),
    Pages(review.blueprint, under="Applications"),
    MenuEntry(100, N_("Applications"), "forms", ("registration.index",), Department.WHO, "applications"),
    Part(
        "applications",
        N_("Applications"),
        N_("Public forms for press, volunteers and guests, which you accept or decline."),
        lambda festival: [RegistrationForm.of(festival.id)],
    ),
    NamedPage(N_("Question templates"), "form_builder.templates", "applications"),
    TemplateGlobal("applied_with", attachments.of_person),
    TemplateGlobal("document_types", uploads.accept),
    TemplateFilter("sections", questions.sections),
    TemplateGlobal("form_url", letters.form_url),
    TemplateGlobal("question_choices", choices_of),
    TemplateGlobal("labelled_answers", answers.by_label),
]
