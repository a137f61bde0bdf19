"""From scraped definitions to whole, checked releases."""
