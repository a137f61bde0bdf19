"""A partner's guide at work: between UN-typed messages and its small, named classes."""
