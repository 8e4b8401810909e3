"""The parts that networks and plans play in a study."""

from enum import StrEnum


class Role(StrEnum):
    """Each value is the name under which tables, JSON and study files know it."""

    MST = "mst"
    MDST = "mdst"
    MPKST = "mpkst"
    EDITED = "edited"  # by hand
    EXISTING = "existing"  # today's network, or today's lines
    FREE = "free"  # the MPKST without the rules
    EXTENDED = "extended"  # with extra links
    DESIGNED = "designed"  # the planned lines


IGNORE_THE_RULES = (Role.MST, Role.MDST)
DESIGNS = (Role.MPKST, Role.EDITED, Role.EXTENDED)  # the networks that can be proposed, and that the rules apply to
