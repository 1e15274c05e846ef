"""What someone must have done before a gate lets them in."""

from datetime import datetime

from portal.engine.enums import Reason
from portal.engine.scans.facts import Bearer, CheckpointRules, Facts, Needs, Requirement
from portal.engine.scans.verdicts import Note, Refusal, Remark, refuse


def check_requirements(facts: Facts, bearer: Bearer) -> Refusal | None:
    """Refuses someone who lacks any of the checkpoint's requirements, and names all that they lack."""
    if not (needs := bearer.needs) or not (missing := lacking(facts.rules, needs, facts.now)):
        return None
    code = Remark.REQUIREMENT_EXPIRED if all(needs[each.id] for each in missing) else Reason.REQUIREMENT_MISSING
    return refuse(Reason.REQUIREMENT_MISSING, Note(code, text=", ".join(each.name for each in missing)))


def lacking(rules: CheckpointRules, needs: Needs, at: datetime) -> list[Requirement]:
    """Returns those of a checkpoint's requirements that someone needs, and that are not met or have lapsed."""
    return [each for each in rules.requirements if each.id in needs and (needs[each.id] or at) <= at]
