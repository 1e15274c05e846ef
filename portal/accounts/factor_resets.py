"""An owner or an admin takes the second factor off the account of someone who has lost it."""

from portal.accounts import memberships, team
from portal.accounts.models import Membership, User
from portal.accounts.permissions import Actor
from portal.accounts.security import events, factors, letters, passwords, sign_ins
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.i18n.translation import N_, _
from portal.core.problems import Problem, conflict


def reset(actor: Actor, membership_id: int, fields: passwords.CurrentPassword) -> None:
    """Removes a member's second factor and ends their sign-ins. Their password stays."""
    passwords.confirm(db.session.get_one(User, actor.user_id), fields)
    actor = team.begin(actor)
    member = team.get_member(actor.organisation_id, membership_id)
    lock(User, [member.user_id])
    if problem := hindrance(actor, member):
        raise problem
    user = db.session.get_one(User, member.user_id)
    factors.drop(user)
    factors.forget_guesses(user)
    sign_ins.end_all(user)
    events.note(user, "second_factor_reset")
    letters.tell(
        user,
        N_("An admin has reset your second factor"),
        N_("Sign in with your password and set up a new one. If you did not ask for this, tell your organisers."),
    )


def hindrance(actor: Actor, member: Membership) -> Problem | None:
    """Returns why the actor cannot reset this member's factor, if so.

    One factor guards the account in all its organisations, so it takes the right to remove them from each.
    """
    if member.user_id == actor.user_id:
        return conflict("own_account", _("Change your own second factor in your account."))
    if not team.may_give(actor, member.role):
        return Problem(403, "forbidden", _("Only an owner can reset an owner’s second factor."))
    if factors.method_of(member.user_id) is None:
        return conflict("no_second_factor", _("This account has no second factor."))
    for theirs in memberships.actors_of(member.user_id):
        own = memberships.find_actor(theirs.organisation_id, actor.user_id)
        if own is None or not team.may_give(own, theirs.role):
            message = _(
                "This account also belongs to another organisation, where you cannot change it. They can sign in "
                "with a backup code, or whoever runs this Stagedoor can reset it."
            )
            return conflict("in_other_organisation", message)
    return None
