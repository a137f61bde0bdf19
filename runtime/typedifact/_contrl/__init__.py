"""The CONTRL that answers an interchange."""
