"""What someone must have done before a gate lets them in."""

from portal.engine.enums import Reason
from portal.engine.scans.facts import Bearer, Facts
from portal.engine.scans.verdicts import Note, Refusal, Remark, refuse


def check_requirements(facts: Facts, bearer: Bearer) -> Refusal | None:
    """Refuses someone who lacks any of the checkpoint's requirements, and names all that they lack."""
    if not bearer.needs:
        return None
    needed = ((each.name, bearer.needs[each.id]) for each in facts.rules.requirements if each.id in bearer.needs)
    missing = [(name, lapses_at) for name, lapses_at in needed if lapses_at is None or lapses_at <= facts.now]
    if not missing:
        return None
    code = Remark.REQUIREMENT_EXPIRED if all(lapses_at for _name, lapses_at in missing) else Reason.REQUIREMENT_MISSING
    return refuse(Reason.REQUIREMENT_MISSING, Note(code, text=", ".join(name for name, _lapses_at in missing)))
