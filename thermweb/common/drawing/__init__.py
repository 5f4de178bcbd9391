"""SVG drawings and charts, for pages and PDFs."""
