"""Exports the sorting, splitting and answering of received interchanges."""

from .._contrl.acknowledge import checked_options, references_from
from .._receiving.accepted import from_accepted
from .._receiving.receive import deliveries
from .._receiving.splitting import split
