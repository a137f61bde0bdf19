"""Makes the object of a guide from the XML of its UN message."""

from typing import TypeVar

from ..._guides.data import GuideData, generated_for
from ..._guides.reading import from_message
from ..._syntax.errors import ValidationError, refusal, refuse_to_read
from ..._syntax.findings import errors_in
from ..._syntax.policy import policy_of
from ..messages.xml_parsing import Element
from ..messages.xml_reading import MessageReader, XmlOptions, identifier_in

G = TypeVar("G", bound=GuideData)


def object_from_xml(
    cls: type[G], element: Element, strict: bool, options: XmlOptions
) -> G:
    """Reads the element of a message with a guide's class. Findings have the XML's lines."""
    guide = generated_for(cls).guide
    reader = MessageReader(options)
    message = reader.read(
        element, guide.class_of(guide.nearest_table(identifier_in(element)))
    )
    try:
        item = from_message(
            cls, message, False, policy_of(options.severity), options.any_release
        )
    except ValidationError as error:
        errors = list(map(reader.located, errors_in(error.findings)))
        raise refusal(errors, f"It cannot be read as {cls.__name__}.") from None
    item.findings[:] = [f if f.line else reader.located(f) for f in item.findings]
    if strict:
        refuse_to_read(item.findings)
    return item
