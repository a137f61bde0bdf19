"""Hypothesis strategies for valid messages, built from a class's layout."""

from decimal import Decimal
from functools import cache

from hypothesis import strategies as st

from typedifact import Composite, Group, Message
from typedifact._model.layout import Part

AWKWARD = "AZaz 09'+:?*.,-^|~!#\\\"éß"


def _value(value):
    if value.is_decimal:
        whole = st.integers(1 - 10**value.length, 10**value.length - 1)
        return st.builds(
            lambda n, places: Decimal(f"{n}E-{places}"),
            whole,
            st.integers(0, value.length - 1),
        )
    alphabet = {"n": "0123456789", "a": "AZ'+?", "an": AWKWARD}[value.kind]
    return st.text(
        alphabet, min_size=value.length if value.fixed else 1, max_size=value.length
    )


@cache
def instances(cls):
    layout = cls._layout
    members = layout.members[1:] if issubclass(cls, Message) else layout.members
    fields = {}
    for member in members:
        one = (
            st.deferred(lambda m=member: instances(m.cls))
            if isinstance(member, Part)
            else _value(member)
        )
        fields[member] = (
            st.lists(one, min_size=1, max_size=min(member.max, 2))
            if member.max > 1
            else one
        )
    optional = [member for member in members if not member.required]
    needs_one = issubclass(cls, Composite) and len(optional) == len(members)
    most = 6 if issubclass(cls, Message) else 2 if issubclass(cls, Group) else 3
    chosen = (
        st.lists(
            st.sampled_from(optional), min_size=needs_one, max_size=most, unique=True
        )
        if optional
        else st.just([])
    )

    @st.composite
    def build(draw):
        present = draw(chosen)
        return cls(
            **{m.attr: draw(fields[m]) for m in members if m.required or m in present}
        )

    return build()
