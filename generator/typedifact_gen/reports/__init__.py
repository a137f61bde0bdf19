"""Makes what people read: listings, differences, table files and the reference site."""
