"""What every record of a station shares: saving, files, lists, forms and merging."""
