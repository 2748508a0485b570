"""The law that a timeline gives."""

from dataclasses import replace

from ..processes.process import T
from ..processes.typed_rows import TypedRow
from .in_groups import InGroups
from .in_time import InTime
from .law import Law
from .timeline import Timeline


def on(law: Law, timeline: Timeline) -> InTime:
    """The law's components on another timeline. A ring that it was given stays."""
    found = (InGroups if timeline.groups else InTime)(timeline, law.max_states, law.exact)
    return found if law.ring_given is None else found.using(law.ring_given)


def by_instants(law: Law) -> Law:
    return law if law.timeline is None else on(law, replace(law.timeline, by_instants=True))


def with_clock(law: Law, name: str = T.name) -> Law:
    """Rows of independent components that are typed in this symbol become processes."""
    if name not in law.symbols or not law.independent:
        return law
    typed = {id(row): TypedRow(row, name) for row in law.distinct_rows()}
    if all(each.clock is None for each in typed.values()):
        return law
    return on(
        law, Timeline.of(law.names, [typed[id(row)] for row in law.own_rows()], law.symbols[name])
    )
