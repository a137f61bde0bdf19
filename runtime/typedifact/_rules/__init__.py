"""What is right and wrong in a segment or a table. Reading and writing share it."""
