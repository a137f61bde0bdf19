"""What every emitter needs: the templates, and a folder to bring up to date."""
