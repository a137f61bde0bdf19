"""What only an extension module could get wrong."""

import gc
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import BODY, interchange, message
from ways import WAYS, compiled, way

import typedifact
from typedifact._rules.levels import _COMPILED_LAYOUTS, level_of
from typedifact._syntax.dialect import BARE
from typedifact.support import Cursor, Irregular
from unedifact.d96a.orders import Orders, Sg25Lin

needs_engine = pytest.mark.skipif(not compiled, reason="the engine is not in use")


def test_a_free_threaded_python_never_imports_the_engine():
    program = """
import sys
sys.version = sys.version.replace(" (", " free-threading build (", 1)
from typedifact.tooling import engine
assert not engine.is_on and "typedifact._engine.compiled" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@needs_engine
def test_typedifact_works_when_it_is_imported_afresh():
    program = f"""
import sys, unittest.mock
for _ in range(2):
    with unittest.mock.patch.dict(sys.modules):
        from unedifact.d96a.orders import Orders
        (finding,) = Orders.parse({message(BODY + "ZZZ'")!r}, strict=False).findings
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize(
    "holder_in",
    [
        lambda order: (order, "bgm"),
        lambda order: (order.sg25_lin[0], "lin"),
        lambda order: (order.sg25_lin[0].lin, "line_item_number"),
        lambda order: (order.sg25_lin[0].qty[0].quantity_details, "quantity"),
        lambda _: (next(typedifact.iter_segments(message())), "data"),
    ],
)
def test_a_cycle_through_any_object_is_collected(holder_in):
    class Note:
        pass

    note = Note()
    note.about, name = holder_in(Orders.parse(message()))
    setattr(note.about, name, note)
    gone = weakref.ref(note)
    del note
    assert gone() is not None
    gc.collect()
    assert gone() is None


def test_no_two_fields_share_a_list():
    one, other = Orders.parse(message()).sg25_lin
    one.ftx.append(None)
    assert other.ftx == one.pia == []


@pytest.mark.parametrize("name", WAYS[1:])
def test_a_value_may_tear_down_its_message_while_that_is_written(name):
    class Meddler(str):
        def isprintable(self):
            for line in order.sg25_lin:
                line.qty.clear()
                line.lin = line.sg28_pri = None
            order.sg25_lin.clear()
            return True

    order = Orders.parse(message())
    order.sg25_lin[0].qty[0].quantity_details.quantity_qualifier = Meddler("21")
    with way(name):
        text = order.serialize()
    assert text.endswith("LIN+1++A1:SA'QTY+21:12'UNS+S'UNT+9+1'")


def test_threads_share_layouts_and_texts():
    def work(n):
        text = message(BODY.replace("SA", f"{n}") + "ZZZ'" * (n % 2))
        order = Orders.parse(text, strict=False)
        return order.serialize(strict=False) == text, len(order.validate())

    expected = list(map(work, range(60)))
    interval = sys.getswitchinterval()
    level_of.cache_clear()
    _COMPILED_LAYOUTS.clear()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(work, range(60))) == expected
    finally:
        sys.setswitchinterval(interval)
    assert all(is_same for is_same, _ in expected)


@needs_engine
def test_nothing_leaks():
    bodies = [
        BODY,
        BODY.replace("21:12", "21:X"),
        BODY.replace("LIN+2", "ZZZ'LIN+02") + BODY,
    ]
    data = interchange(*map(message, bodies))
    watched = [None, Orders, Sg25Lin, typedifact.RawSegment]

    def work(rounds):
        for _ in range(rounds):
            list(typedifact.iter_segments(data))
            for order in typedifact.iter_messages(data, strict=False):
                order.validate(), order.serialize(strict=False)
                order.sg25_lin[0].lin.line_item_number = 1.5
                order.validate()
        del order
        gc.collect()
        getattr(sys, "_clear_internal_caches", sys._clear_type_cache)()
        return sys.getallocatedblocks(), [sys.getrefcount(o) for o in watched]

    with way("compiled"):
        blocks, counts = work(20)
        later_blocks, later_counts = work(60)
    assert later_blocks - blocks < 30  # half an object for each round
    assert all(abs(b - a) < 30 for a, b in zip(counts, later_counts))


@needs_engine
@pytest.mark.parametrize(
    "text", ["", "U", "UNH", "UNH\x1d1", "UNH\x1d1\x1dORDERS\x1fD\x1f96A\x1fUN"]
)
def test_text_that_ends_too_soon_is_never_read_past(text):
    shape = level_of(Orders._layout).compiled_layout
    for at in (-5, 0, 99):
        with pytest.raises((Irregular, IndexError, ValueError)):
            compiled.Parser(text, at, ".", Cursor([""], BARE)).message(shape, Orders)
