"""Turns the definitions of a release into a `Release`: completed, selected and checked.

What the sources lack is borrowed from fallbacks: the included release of that name, its
fetched archive, and the release that a table file says it uses.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from typedifact.tooling import MessageIdentifier

from ..home import fetched_archive
from ..included import included_files
from ..model.errors import SpecError, spec_error
from ..model.nodes import (
    CodeList,
    Composite,
    CompositeUse,
    Element,
    Message,
    Node,
    Release,
    Segment,
    entries,
    segment_uses,
)
from ..model.releases import is_official
from ..scrape.cells import CutOff
from ..scrape.outline import Outline
from ..scrape.sources import Definition, scrape
from .fetched import advising_refetch, download_advice
from .merging import Notify, ReleaseDefinitions

SERVICE = "SERVICE4"
"""The included release whose service segments, such as UNH, serve all the others."""

D = TypeVar("D", Segment, Composite)
M = TypeVar("M", bound=Element | CompositeUse)


class ReleaseStore:
    """Holds the releases of a run, and reads included and fetched releases when they are needed.

    A fetched archive is not used until something is missing without it, so no package
    depends on what happens to be fetched.
    """

    def __init__(self, notify: Notify, types: Collection[str] | None) -> None:
        self.notify = notify
        self.types = types
        """The message types to read from archives, or None for all."""
        self.releases: dict[str, ReleaseDefinitions] = {}
        """The releases of the run: those of its sources, and those of borrowed tables."""
        self._included: dict[str, ReleaseDefinitions] = {}
        self._fetched: dict[str, ReleaseDefinitions] = {}
        self._fetched_in_use: set[str] = set()

    def add(self, name: str, definition: Definition, *, is_from_un: bool) -> None:
        """Adds a definition from the run's sources to the release called `name`."""
        own = self.releases.setdefault(name, ReleaseDefinitions(name, self.notify))
        own.add(definition)
        own.is_from_un |= is_from_un

    def has(self, name: str, message_type: str) -> bool:
        """Says whether a release of the run has this message, in any form."""
        own = self.releases.get(name)
        return bool(
            own and (message_type in own.messages or own.is_unsettled(message_type))
        )

    def included(self, name: str) -> ReleaseDefinitions:
        """Returns what comes with typedifact of a release, which may be nothing."""
        if name not in self._included:
            self._included[name] = ReleaseDefinitions(name, self.notify)
            for path in included_files(name):
                for _, definition in scrape(path, name, None, self.notify):
                    self._included[name].add(definition)
        return self._included[name]

    def fetched(self, name: str) -> ReleaseDefinitions | None:
        """Returns what is in the fetched archive of a release, or None if there is none."""
        archive = fetched_archive(name) if is_official(name) else None
        if archive and name not in self._fetched:
            own = ReleaseDefinitions(name, lambda _: None)
            with advising_refetch(name):
                scraped = scrape(archive, name, self.types, own.notify)
            for release, definition in scraped:
                if release == name:
                    own.add(definition)
            # Assembled apart, so that its descriptions and spellings stay off what is included.
            assembly = Assembly(own, self, None, need_layouts=False, use_fetched=False)
            whole = assembly.release()
            own.segments = dict(whole.segments)
            own.interactive_segments = dict(whole.interactive_segments)
            own.composites = dict(whole.composites)
            own.code_lists = dict(whole.code_lists)
            self._fetched[name] = own
        return self._fetched.get(name)

    def table(self, name: str, message_type: str) -> Message | None:
        """Returns the included table of a message, or else the fetched one."""
        if found := self.included(name).messages.get(message_type):
            return found
        fetched = self.fetched(name)
        if fetched and message_type in fetched.left_out:
            raise _no_single_reading(fetched, message_type)
        if fetched and message_type in fetched.messages and self.use_fetched(name):
            return fetched.messages[message_type]
        return None

    def use_fetched(self, name: str) -> bool:
        """Makes the fetched archive of a release a fallback, and says whether there is one."""
        if self.fetched(name):
            self._fetched_in_use.add(name)
        return name in self._fetched_in_use

    def borrow(self, name: str, table: Message) -> None:
        """Adds an included or fetched table to the run."""
        new = ReleaseDefinitions(name, self.notify, is_from_un=True)
        own = self.releases.setdefault(name, new)
        own.messages.setdefault(table.id, table)
        if not is_official(name):
            # Otherwise the service segments of syntax 4 would stand in for those of SERVICE3.
            included = self.included(name)
            own.segments = included.segments | own.segments
            own.composites = included.composites | own.composites
            own.code_lists = included.code_lists | own.code_lists

    def borrow_type(self, name: str, message_type: str) -> bool:
        """Borrows the table of a message, and says whether one is included or fetched."""
        if table := self.table(name, message_type):
            self.borrow(name, table)
        return table is not None

    def types_in(self, name: str) -> set[str]:
        """Returns the message types that a release is known to have, to suggest after a typo."""
        known = self.included(name), self.releases.get(name), self._fetched.get(name)
        return {t for r in known if r for t in (*r.messages, *r.unread)}

    def fallbacks(
        self, own: ReleaseDefinitions, seen: tuple[str, ...] = ()
    ) -> Iterator[ReleaseDefinitions]:
        """Yields the places in which to look for what a release lacks, nearest first.

        `seen` names the releases on the way here, since they may use each other in a circle.
        """
        yield self.included(own.name)
        if own.name in self._fetched_in_use:
            yield self._fetched[own.name]
        if own.base and own.base.id not in (own.name, *seen):
            base = self.releases.get(own.base.id) or self.included(own.base.id)
            yield base
            yield from self.fallbacks(base, (*seen, own.name))

    def differences(self, releases: Iterable[Release]) -> Iterator[str]:
        """Yields the notes on what sources define differently, if these releases use it."""
        used: dict[str, set[str]] = defaultdict(set)
        for r in releases:
            ids = {*r.messages, *r.segments, *r.interactive_segments}
            ids.update(r.composites, r.code_lists)
            used[r.name] |= ids
            if base := self.releases[r.name].base:
                used[base.id] |= ids
        for own in self.releases.values():
            yield from (note for id, note in own.differences if id in used[own.name])


class Assembly:
    """Builds one `Release` from its own definitions and from its fallbacks.

    `wanted` are the message types to keep, with all that they use; None keeps everything.
    Without `need_layouts`, a segment that nothing defines is left out rather than refused.
    Without `use_fetched`, such a segment is not looked for in fetched archives either.
    """

    def __init__(
        self,
        own: ReleaseDefinitions,
        store: ReleaseStore,
        wanted: Collection[str] | None,
        *,
        need_layouts: bool,
        use_fetched: bool = True,
    ) -> None:
        self._own = own
        self._store = store
        self._wanted = wanted
        self._need_layouts = need_layouts
        self._use_fetched = use_fetched
        self._has_borrowed = False

    def release(self, tags: Collection[str] = ()) -> Release:
        """Returns the release. It has the segments in `tags` even if no message uses them."""
        messages = self._messages()
        segments = self._segments(messages.values(), tags)
        members = [m for segment in segments for m in segment.elements]
        composites = dict(self._own.composites) if self._wanted is None else {}
        element_ids = {m.id for m in members if isinstance(m, Element)}
        for member in members:
            if isinstance(member, CompositeUse):
                composites[member.id] = self._composite(member)
                element_ids.update(c.id for c in composites[member.id].components)
        segments = [replace(s, elements=self._described(s.elements)) for s in segments]
        segments.sort(key=lambda segment: segment.id)
        release = Release(
            self._own.name,
            dict(sorted(messages.items())),
            {segment.id: segment for segment in segments if not segment.interactive},
            {segment.id: segment for segment in segments if segment.interactive},
            {
                id: replace(c, components=self._described(c.components))
                for id, c in sorted(composites.items())
            },
            self._code_lists(element_ids),
        )
        for message in messages.values():
            _check_header(release, message)
        return release

    def _is_wanted(self, message_type: str) -> bool:
        return self._wanted is None or message_type in self._wanted

    def _fall_back_on_fetched(self) -> bool:
        """Adds the fetched archives to the fallbacks, and says whether there are any.

        This is done only when a definition is found nowhere else, just before that would
        be an error, so that fetching a release changes no package that could be made before.
        """
        names = [fallback.name for fallback in self._store.fallbacks(self._own)]
        in_use = [self._store.use_fetched(name) for name in names]
        return any(in_use)

    def _undefined(self, use: Node, what: str) -> SpecError:
        """Returns the error for a segment or composite that nothing defines, with the cure."""
        name = self._own.base.id if self._own.base else self._own.name
        if not is_official(name):
            advice = "define it, or borrow a UN release's with a line such as 'release NAME uses D96A'"
        elif fetched_archive(name):
            advice = "define it in the table format"
        else:
            advice = f"define it in the table format, or {download_advice(name)}"
        return spec_error(use.origin, f"no source defines the {what}; {advice}")

    def _messages(self) -> dict[str, Message]:
        """Returns the wanted messages, after completing the documents that need it."""
        own = self._own
        for part in own.incomplete:
            if isinstance(part, CutOff) and self._is_wanted(part.id):
                self._complete_cut_off(part)
            elif isinstance(part, Outline) and self._is_wanted(part.id):
                self._complete_outline(part)
        for left_out in own.left_out.values():
            if self._wanted is not None and left_out.id in self._wanted:
                raise _no_single_reading(own, left_out.id)
            own.notify(f"{left_out.reason}; so {own.name} {left_out.id} is left out")
        return {id: table for id, table in own.messages.items() if self._is_wanted(id)}

    def _complete_cut_off(self, part: CutOff) -> None:
        """Completes a table that stops early from another source of the run."""
        own = self._own
        table = own.messages.get(part.id)
        if table is None:
            raise part.refusal(own.name)
        own.add(part.complete(table))
        total = len(list(entries(table.structure)))
        own.notify(
            f"{part.origin}: {own.name} {part.id} is cut off at position {part.position}; its {len(part.rows)} rows "
            f"agree with {table.origin.file}, and the other {total - len(part.rows)} are completed from there"
        )

    def _complete_outline(self, part: Outline) -> None:
        """Gives an outline the tags and the group status of its release's table."""
        own = self._own
        table = own.messages.get(part.id) or self._store.table(own.name, part.id)
        if table is None:
            advice = download_advice(own.name)
            if self._store.fetched(own.name):
                advice = "that release has none, so check --release"
            cause = f"this document has no tags and no group status, which must come from the {own.name} table of {part.id}"
            raise spec_error(part.origin, f"{cause}; {advice}")
        used = {
            use.tag: segment
            for use in segment_uses(table)
            if (segment := self._segment(use.tag, interactive=table.interactive))
        }
        known = own.segments_for(interactive=table.interactive)
        own.add(part.resolve(table, known | used, own.name))

    def _segments(
        self, messages: Iterable[Message], tags: Collection[str]
    ) -> list[Segment]:
        """Returns the segments that the release is to have, the batch segments first."""
        found: list[Segment] = []
        if self._wanted is None:
            found += self._own.segments.values()
            found += self._own.interactive_segments.values()
        for message in messages:
            # The last row is the trailer, which the runtime writes itself.
            for use in segment_uses(message)[:-1]:
                segment = self._segment(use.tag, interactive=message.interactive)
                if not segment and self._use_fetched and self._fall_back_on_fetched():
                    segment = self._segment(use.tag, interactive=message.interactive)
                if segment:
                    found.append(segment)
                elif self._need_layouts:
                    raise self._undefined(use, f"segment {use.tag}")
        for tag in tags:
            if self._layouts(tag) or self._fall_back_on_fetched():
                found += self._layouts(tag)
        distinct = {(segment.interactive, segment.id): segment for segment in found}
        return sorted(distinct.values(), key=lambda segment: segment.interactive)

    def _find(
        self, id: str, table: Callable[[ReleaseDefinitions], dict[str, D]]
    ) -> D | None:
        """Looks `id` up in one table of the release, and then in that of each fallback."""
        if id in table(self._own):
            return table(self._own)[id]
        for fallback in self._store.fallbacks(self._own):
            if id in table(fallback):
                self._has_borrowed = True
                return table(fallback)[id]
        return None

    def _segment(self, tag: str, *, interactive: bool) -> Segment | None:
        """Returns the release's own segment, or else the service segment, or a fallback's."""
        service = self._store.included(SERVICE).segments
        if tag in service and tag not in self._own.segments_for(
            interactive=interactive
        ):
            return replace(service[tag], interactive=interactive)
        return self._find(tag, lambda r: r.segments_for(interactive=interactive))

    def _layouts(self, tag: str) -> list[Segment]:
        """Returns the batch and the interactive segment with this tag, as far as they exist."""
        is_service = tag in self._store.included(SERVICE).segments
        kinds = [tag.startswith("UI")] if is_service else [False, True]
        return [s for kind in kinds if (s := self._segment(tag, interactive=kind))]

    def _composite(self, use: CompositeUse) -> Composite:
        """Returns the release's own composite, or else the service composite, or a fallback's."""
        service = self._store.included(SERVICE).composites
        if use.id in service and use.id not in self._own.composites:
            return self._fitted(service[use.id])
        composite = self._find(use.id, lambda r: r.composites)
        if composite is None and self._fall_back_on_fetched():
            composite = self._find(use.id, lambda r: r.composites)
        if composite is None:
            raise self._undefined(use, f"composite {use.id}")
        return composite

    def _fitted(self, service: Composite) -> Composite:
        """Makes S009's release and agency conditional, if a table's identifier lacks one."""
        tables = self._own.messages.values()
        if service.id != "S009" or not any(
            MessageIdentifier.parse(t.identifier).is_short for t in tables
        ):
            return service
        components = service.components
        conditional = (replace(c, required=False) for c in components[2:])
        return replace(service, components=(*components[:2], *conditional))

    def _code_lists(self, element_ids: set[str]) -> dict[str, CodeList]:
        """Returns the code lists of these elements, under names that are all different.

        If everything is wanted, the release's other lists are there too.
        """
        lists = dict(self._own.code_lists)
        if self._has_borrowed or self._own.base:
            for fallback in self._store.fallbacks(self._own):
                theirs = _distinct_names(fallback.code_lists)
                lists = {id: theirs[id] for id in element_ids & theirs.keys()} | lists
        lists = _distinct_names(lists)
        kept = lists.keys() if self._wanted is None else element_ids & lists.keys()
        return {id: lists[id] for id in sorted(kept)}

    def _described(self, members: tuple[M, ...]) -> tuple[M | Element, ...]:
        """Gives simple elements the letter case and the description of the element directory."""
        described: list[M | Element] = []
        for member in members:
            entry = self._own.elements.get(member.id)
            if entry is None or not isinstance(member, Element):
                described.append(member)
                continue
            name = (
                entry.name if entry.name.lower() == member.name.lower() else member.name
            )
            description = member.description or entry.description
            described.append(replace(member, name=name, description=description))
        return tuple(described)


def _no_single_reading(own: ReleaseDefinitions, message_type: str) -> SpecError:
    """Returns the error for a message that is asked for, and whose table is ambiguous."""
    reason = own.left_out[message_type].reason
    return SpecError(f"{reason}; so {own.name} {message_type} has no single reading")


def _distinct_names(lists: dict[str, CodeList]) -> dict[str, CodeList]:
    """Adds the element's number to the name of each code list that shares its name.

    It is given a whole release, so that a class name does not depend on the selection.
    """
    folded = {id: re.sub(r"[\W_]", "", c.name).lower() for id, c in lists.items()}
    counts = Counter(folded.values())
    return {
        id: replace(c, name=f"{c.name} {id}") if counts[folded[id]] > 1 else c
        for id, c in lists.items()
    }


def _check_header(release: Release, message: Message) -> None:
    """Refuses a UNH or UIH whose layout the runtime cannot work with.

    The runtime finds the message reference and the identifier by position, and builds a
    default header from those two alone.
    """
    header = release.segments_for(message)[message.structure[0].tag]
    expected = ["S306", "0340"] if message.interactive else ["0062", "S009"]
    first_two = [member.id for member in header.elements[:2]]
    if first_two == expected and all(member.max == 1 for member in header.elements):
        identifier = release.values_of(header.elements[0 if message.interactive else 1])
        ids = [value.id for value in identifier]
        if (
            ids[:3] == ["0065", "0052", "0054"]
            and {"0051", "0057"} <= set(ids)
            and not any(m.required for m in (*header.elements[2:], *identifier[4:]))
        ):
            return
    cause = f"{header.id} must start with {' and '.join(expected)} as ISO 9735 has them, and have nothing else that is mandatory"
    raise spec_error(header.origin, cause)


def is_borrowed_service(definition: Segment | Composite, release: Release) -> bool:
    """Says whether this is one of the ISO 9735 layouts that every release is given."""
    service_file = str(included_files(SERVICE)[0])
    return release.name != SERVICE and definition.origin.file == service_file
