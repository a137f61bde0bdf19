"""Makes one release whole: completes it, borrows what it lacks, and selects."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import TypeVar

from ..home import fetched_archive
from ..included import facts_of
from ..model.errors import SpecError, spec_error
from ..model.nodes import (
    CodeList,
    Composite,
    CompositeUse,
    Element,
    Message,
    Release,
    Segment,
    entries,
    segment_uses,
)
from ..model.releases import is_official
from ..scrape.cells import CutOff
from ..scrape.sources import scrape
from .fetched import blaming_fetched, download_advice
from .merging import Notify, ReleaseDefinitions

SERVICE = "SERVICE4"

D = TypeVar("D", Message, Segment, Composite, CodeList)


class ReleaseStore:
    """The pools of the given sources, and of the included and fetched releases, read when needed.

    A fetched archive lends nothing until something is missing without it, so no
    package depends on what happens to be fetched.
    """

    def __init__(self, notify: Notify, types: Collection[str] | None = None) -> None:
        self.pools: dict[str, ReleaseDefinitions] = {}
        self._shipped: dict[str, ReleaseDefinitions] = {}
        self._fetched: dict[str, ReleaseDefinitions] = {}
        self._lending: set[str] = set()
        self._notify, self._types = notify, types

    def shipped(self, name: str) -> ReleaseDefinitions:
        if name not in self._shipped:
            pool = self._shipped[name] = ReleaseDefinitions(name, self._notify)
            for path in facts_of(name):
                for _, definition in scrape(path, name, None, self._notify):
                    pool.add(definition)
        return self._shipped[name]

    def fetched(self, name: str) -> ReleaseDefinitions | None:
        archive = fetched_archive(name) if is_official(name) else None
        if archive and name not in self._fetched:
            pool = ReleaseDefinitions(name, lambda _: None)
            with blaming_fetched(name):
                scraped = scrape(archive, name, self._types, pool.notify)
            for release, definition in scraped:
                if release == name:
                    pool.add(definition)
            # Settled by itself, so that its descriptions and spellings stay off the included facts.
            whole = Assembly(pool, self, None, False, may_open=False).release()
            self._fetched[name] = replace(
                pool,
                segments=dict(whole.segments),
                interactive_segments=dict(whole.interactive_segments),
                composites=dict(whole.composites),
                code_lists=dict(whole.code_lists),
            )
        return self._fetched.get(name)

    def table(self, release: str, kind: str) -> Message | None:
        """An included table, or else a fetched one."""
        if found := self.shipped(release).messages.get(kind):
            return found
        pool = self.fetched(release)
        if pool and kind in pool.left_out:
            raise _no_single_reading(pool, kind)
        if pool and kind in pool.messages and self.let_lend(release):
            return pool.messages[kind]
        return None

    def let_lend(self, release: str) -> bool:
        """Makes a release's archive a lender, if it is fetched."""
        if self.fetched(release):
            self._lending.add(release)
        return release in self._lending

    def borrow(self, release: str, message: Message) -> ReleaseDefinitions:
        """Adds an included or fetched table to the run."""
        pool = self.pools.setdefault(
            release, ReleaseDefinitions(release, self._notify, is_borrowed=True)
        )
        pool.messages.setdefault(message.id, message)
        if not is_official(release):
            # Or the service segments of syntax 4 would stand in for its own.
            shipped = self.shipped(release)
            pool.segments = shipped.segments | pool.segments
            pool.composites = shipped.composites | pool.composites
            pool.code_lists = shipped.code_lists | pool.code_lists
        return pool

    def types_in(self, release: str) -> set[str]:
        """For a suggestion after a typo."""
        pools = self.pools.get(release), self._fetched.get(release)
        return {
            kind
            for pool in (self.shipped(release), *filter(None, pools))
            for kind in (*pool.messages, *pool.unread)
        }

    def lenders(
        self, pool: ReleaseDefinitions, seen: tuple[str, ...] = ()
    ) -> Iterator[ReleaseDefinitions]:
        """Where to look for what a release lacks, nearest first."""
        yield self.shipped(pool.name)
        if pool.name in self._lending:
            yield self._fetched[pool.name]
        if pool.base and pool.base.id not in (pool.name, *seen):
            base = self.pools.get(pool.base.id) or self.shipped(pool.base.id)
            yield base
            yield from self.lenders(base, (*seen, pool.name))

    def differences(self, releases: list[Release]) -> Iterator[str]:
        """The notes on what sources define differently, as far as these releases use it."""
        used: dict[str, set[str]] = defaultdict(set)
        for r in releases:
            pool = self.pools[r.name]
            for name in (r.name, *([pool.base.id] if pool.base else [])):
                used[name].update(
                    r.messages,
                    r.segments,
                    r.interactive_segments,
                    r.composites,
                    r.code_lists,
                )
        for pool in self.pools.values():
            yield from (note for id, note in pool.differences if id in used[pool.name])


class Assembly:
    def __init__(
        self,
        pool: ReleaseDefinitions,
        library: ReleaseStore,
        wanted: Collection[str] | None,
        need_layouts: bool,
        may_open: bool = True,
    ) -> None:
        self._pool, self._library = pool, library
        self._wanted, self._need_layouts = wanted, need_layouts
        self._has_borrowed, self._may_open = False, may_open

    def release(self, tags: Collection[str] = ()) -> Release:
        """`tags` are segments to have, where they are defined, even if no message uses them."""
        pool, whole = self._pool, self._wanted is None
        messages = self._messages()
        batch, interactive = (
            (dict(pool.segments), dict(pool.interactive_segments))
            if whole
            else ({}, {})
        )
        for message in messages.values():
            for use in segment_uses(message)[:-1]:
                segment = self._segment(use.tag, message.interactive)
                if not segment and self._may_open and self._open_fetched():
                    segment = self._segment(use.tag, message.interactive)
                if segment:
                    (interactive if message.interactive else batch)[use.tag] = segment
                elif self._need_layouts:
                    raise spec_error(
                        use.origin,
                        f"no source defines the segment {use.tag}; {self._advice()}",
                    )
        for tag in tags:
            found = self._layouts(tag) or (self._open_fetched() and self._layouts(tag))
            for segment in found or ():
                (interactive if segment.interactive else batch)[tag] = segment
        composites = dict(pool.composites) if whole else {}
        elements: set[str] = set()
        for segment in (*batch.values(), *interactive.values()):
            for member in segment.elements:
                if isinstance(member, CompositeUse):
                    composites[member.id] = self._composite(member)
                elements |= {
                    e.id
                    for e in (
                        composites[member.id].components
                        if isinstance(member, CompositeUse)
                        else [member]
                    )
                }
        code_lists = self._code_lists(elements)
        release = Release(
            pool.name,
            dict(sorted(messages.items())),
            {tag: self._described_segment(s) for tag, s in sorted(batch.items())},
            {tag: self._described_segment(s) for tag, s in sorted(interactive.items())},
            {
                id: replace(c, components=tuple(map(self._described, c.components)))
                for id, c in sorted(composites.items())
            },
            {
                id: found
                for id, found in sorted(code_lists.items())
                if whole or id in elements
            },
        )
        for message in messages.values():
            _check_header(release, message)
        return release

    def _is_wanted(self, name: str) -> bool:
        return self._wanted is None or name in self._wanted

    def _open_fetched(self) -> bool:
        """The last resort before an error."""
        names = [lender.name for lender in self._library.lenders(self._pool)]
        opened = [self._library.let_lend(name) for name in names]
        return any(opened)

    def _advice(self) -> str:
        source = self._pool.base.id if self._pool.base else self._pool.name
        if is_official(source) and fetched_archive(source):
            return "define it in the table format"
        if is_official(source):
            return f"define it in the table format, or {download_advice(source)}"
        return "define it, or borrow a UN release's with a line such as 'release NAME uses D96A'"

    def _messages(self) -> dict[str, Message]:
        pool = self._pool
        for part in pool.incomplete:
            if not self._is_wanted(part.id):
                continue
            table = pool.messages.get(part.id)
            if isinstance(part, CutOff):
                if table is None:
                    raise part.refusal(pool.name)
                pool.add(part.complete(table))
                total = len(list(entries(table.structure)))
                pool.notify(
                    f"{part.origin}: {pool.name} {part.id} is cut off at position {part.position}; its {len(part.rows)} rows "
                    f"agree with {table.origin.file}, and the other {total - len(part.rows)} are completed from there"
                )
                continue
            table = table or self._library.table(pool.name, part.id)
            if table is None:
                advice = (
                    "that release has none, so check --release"
                    if self._library.fetched(pool.name)
                    else download_advice(pool.name)
                )
                raise spec_error(
                    part.origin,
                    f"this document has no tags and no group status, which must come from the {pool.name} table of {part.id}; {advice}",
                )
            segments = {
                use.tag: s
                for use in segment_uses(table)
                if (s := self._segment(use.tag, table.interactive))
            }
            known = pool.interactive_segments if table.interactive else pool.segments
            pool.add(part.resolve(table, known | segments, pool.name))
        for left_out in pool.left_out.values():
            if self._wanted is not None and left_out.id in self._wanted:
                raise _no_single_reading(pool, left_out.id)
            pool.notify(f"{left_out.reason}; so {pool.name} {left_out.id} is left out")
        return {
            name: message
            for name, message in pool.messages.items()
            if self._is_wanted(name)
        }

    def _find(
        self, id: str, shelf: Callable[[ReleaseDefinitions], dict[str, D]]
    ) -> D | None:
        if id in shelf(self._pool):
            return shelf(self._pool)[id]
        for lender in self._library.lenders(self._pool):
            if id in shelf(lender):
                self._has_borrowed = True
                return shelf(lender)[id]
        return None

    def _segment(self, tag: str, interactive: bool) -> Segment | None:
        def shelf(pool: ReleaseDefinitions) -> dict[str, Segment]:
            return pool.interactive_segments if interactive else pool.segments

        service = self._library.shipped(SERVICE).segments
        if tag in service and tag not in shelf(self._pool):
            return replace(service[tag], interactive=interactive)
        return self._find(tag, shelf)

    def _layouts(self, tag: str) -> list[Segment]:
        is_service = tag in self._library.shipped(SERVICE).segments
        kinds = [tag.startswith("UI")] if is_service else [False, True]
        return [found for kind in kinds if (found := self._segment(tag, kind))]

    def _composite(self, use: CompositeUse) -> Composite:
        service = self._library.shipped(SERVICE).composites
        if use.id in service and use.id not in self._pool.composites:
            return service[use.id]
        composite = self._find(use.id, lambda pool: pool.composites)
        if composite is None and self._open_fetched():
            composite = self._find(use.id, lambda pool: pool.composites)
        if composite is None:
            raise spec_error(
                use.origin,
                f"no source defines the composite {use.id}; {self._advice()}",
            )
        return composite

    def _code_lists(self, elements: set[str]) -> dict[str, CodeList]:
        """The release's own lists and the borrowed ones, under names that are all different."""
        lists = dict(self._pool.code_lists)
        if self._has_borrowed or self._pool.base:
            for lender in self._library.lenders(self._pool):
                own = _distinct_names(lender.code_lists)
                lists = {
                    id: found for id, found in own.items() if id in elements
                } | lists
        return _distinct_names(lists)

    def _described(self, element: Element) -> Element:
        entry = self._pool.elements.get(element.id)
        if entry is None:
            return element
        name = (
            entry.name if entry.name.lower() == element.name.lower() else element.name
        )
        return replace(
            element, name=name, description=element.description or entry.description
        )

    def _described_segment(self, segment: Segment) -> Segment:
        return replace(
            segment,
            elements=tuple(
                self._described(m) if isinstance(m, Element) else m
                for m in segment.elements
            ),
        )


def _no_single_reading(pool: ReleaseDefinitions, kind: str) -> SpecError:
    return SpecError(
        f"{pool.left_out[kind].reason}; so {pool.name} {kind} has no single reading"
    )


def _distinct_names(lists: dict[str, CodeList]) -> dict[str, CodeList]:
    """Settled over the whole release, so that a class name does not depend on the selection."""
    folded = {
        id: re.sub(r"[\W_]", "", found.name).lower() for id, found in lists.items()
    }
    names = list(folded.values())
    return {
        id: (
            replace(found, name=f"{found.name} {id}")
            if names.count(folded[id]) > 1
            else found
        )
        for id, found in lists.items()
    }


def _check_header(release: Release, message: Message) -> None:
    """The runtime finds the reference and the identifier by position, and gives them a default."""
    header = release.segments_for(message)[message.structure[0].tag]
    expected = ["S306", "0340"] if message.interactive else ["0062", "S009"]
    sound = [member.id for member in header.elements[:2]] == expected and all(
        m.max == 1 for m in header.elements
    )
    if sound:
        identifier = release.values_of(header.elements[0 if message.interactive else 1])
        ids = [value.id for value in identifier]
        sound = ids[:3] == ["0065", "0052", "0054"] and {"0051", "0057"} <= set(ids)
        sound &= not any(
            member.required for member in (*header.elements[2:], *identifier[4:])
        )
    if not sound:
        raise spec_error(
            header.origin,
            f"{header.id} must start with {' and '.join(expected)} as ISO 9735 has them, and have nothing else that is mandatory",
        )


def is_borrowed_service(definition: Segment | Composite, release: Release) -> bool:
    """Whether this is one of the ISO 9735 layouts that every release is given."""
    return release.name != SERVICE and definition.origin.file == str(
        facts_of(SERVICE)[0]
    )
