"""The optional compiled twin of the generated parsers and serializers."""
